// Escapes that were only in part valid UTF-8 threw a TypeError.
export default {
  package: 'decode-uri-component',
  before: '0.2.0',
  after: '0.2.1',
  batch: 2,
  rule: { method: 'index.js::default', exception: '*' },
  failsAt: ['index.js', "input = decodeComponents(tokens, i).join('');"],
  app: `
const decode = require('./');

console.log(JSON.stringify(decode('%ea%ba%5a%ba')));
`,
};
