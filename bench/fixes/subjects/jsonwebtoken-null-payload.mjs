// Verifying a token whose payload was the text `null` threw a TypeError.
export default {
  package: 'jsonwebtoken',
  before: '8.2.0',
  after: '8.2.1',
  rule: { method: 'verify.js::default', exception: '*' },
  failsAt: ['verify.js', "if (typeof payload.nbf !== 'undefined'"],
  app: `
const jwt = require('./');

const secret = 'not a real secret';
console.log(JSON.stringify(jwt.verify(jwt.sign('null', secret), secret)));
`,
};
