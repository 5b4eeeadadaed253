// Listing all sessions failed where Redis gave no value for one of the keys that it had just listed.
export default {
  package: 'connect-redis',
  before: '4.0.3',
  after: '4.0.4',
  needs: { 'express-session': '1.18.1', ioredis: '5.4.1' },
  rule: { method: 'lib/connect-redis.js::RedisStore.all', exception: '*' },
  failsAt: ['lib/connect-redis.js', 'data.id = keys[index]'],
  shows: 'ada',
  app: `
const Redis = require('ioredis');
const RedisStore = require('./')(require('express-session'));

const client = new Redis(process.env.REDIS_URL);
const prefix = 'seam-fixes:sessions:';
const store = new RedisStore({ client, prefix });

// MGET gives null for a set, as it does for a session that has just expired.
const filling = client.multi().set(prefix + 'a', '{"user":"ada"}', 'EX', 60);
filling.sadd(prefix + 'index', 'a').expire(prefix + 'index', 60);
filling.exec(() => {
  store.all((error, sessions) => {
    if (error) process.exitCode = 1;
    console.log(JSON.stringify(error?.message ?? sessions));
    client.disconnect();
  });
});
`,
};
