// `isDate` threw a TypeError where the text had fewer parts than the format.
export default {
  package: 'validator',
  before: '13.12.0',
  after: '13.15.0',
  rule: { method: 'lib/isDate.js::isDate', exception: '*' },
  failsAt: ['lib/isDate.js', 'if (dateWord.length !== formatWord.length) {'],
  app: `
const validator = require('./');

console.log(JSON.stringify(validator.isDate('2024-05', { format: 'YYYY-MM-DD' })));
`,
};
