// Setting a cookie for the domain `localhost` failed.
export default {
  package: 'tough-cookie',
  before: '4.1.1',
  after: '4.1.2',
  rule: { method: 'lib/cookie.js::CookieJar.setCookie', exception: '*' },
  failsAt: ['lib/pubsuffix-psl.js', 'throw new Error('],
  shows: 'theme',
  app: `
const { CookieJar } = require('./');

new CookieJar().setCookie('theme=dark; Domain=localhost', 'http://localhost/', (error, cookie) => {
  if (error) process.exitCode = 1;
  console.log(JSON.stringify(error?.message ?? cookie.toString()));
});
`,
};
