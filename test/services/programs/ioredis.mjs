import { on } from 'node:events';
import Redis, { ReplyError } from 'ioredis';
import { report, scratch } from './kit.cjs';

const redis = new Redis(process.env.REDIS_URL);
const key = (name) => `${scratch}:${name}`;
redis.defineCommand('takeSlot', {
  numberOfKeys: 1,
  lua: "if redis.call('incr', KEYS[1]) > tonumber(ARGV[1]) then return 0 end return 1",
});

const loading = new Map();
const stats = { loads: 0 };

async function cached(name, load) {
  const hit = await redis.get(key(name));
  if (hit !== null) return { ...JSON.parse(hit), from: 'cache' };
  if (!loading.has(name)) {
    stats.loads++;
    const stored = load().then(async (value) => {
      await redis.set(key(name), JSON.stringify(value), 'EX', 600);
      return value;
    });
    loading.set(name, stored);
  }
  try {
    return { ...(await loading.get(name)), from: 'source' };
  } finally {
    loading.delete(name);
  }
}

async function rank(scores) {
  const batch = redis.pipeline();
  for (const [player, score] of Object.entries(scores)) batch.zadd(key('board'), score, player);
  const replies = await batch.incr(key('board')).zrevrange(key('board'), 0, 1, 'WITHSCORES').exec();
  const failures = replies.filter(([error]) => error instanceof ReplyError).map(([error]) => error.command.name);
  return { top: replies.at(-1)[1], failures };
}

async function admit(client) {
  if (!(await redis.takeSlot(key(`slots:${client}`), 2))) throw new RangeError(`too many requests from ${client}`);
  return 'admitted';
}

async function relayChat(lines) {
  const subscriber = redis.duplicate();
  await subscriber.subscribe(key('chat'));
  const messages = on(subscriber, 'message', { signal: AbortSignal.timeout(60_000) });
  await Promise.all(lines.map((line) => redis.publish(key('chat'), line)));
  const heard = [];
  for await (const [, line] of messages) {
    if (line === 'bye') break;
    heard.push(line.toUpperCase());
  }
  subscriber.disconnect();
  return heard;
}

async function sweep() {
  const keys = new Set();
  for await (const found of redis.scanStream({ match: key('*'), count: 1000 })) {
    for (const name of found) keys.add(name);
  }
  return await redis.unlink(...keys);
}

const rates = () => cached('rates', async () => ({ eur: 1.1 }));
await report('cached', rates, rates);
await report('cached', rates);
await report('rank', () => rank({ red: 4, blue: 9, green: 6 }));
await report('admit', ...Array(3).fill(() => admit('kiosk')));
await report('relayChat', () => relayChat(['hello', 'again', 'bye']));
await report('sweep', sweep);
console.log(stats);
await redis.quit();
