// A broken percent escape in a tag threw, where `parseDocument` should list it among the document's errors.
export default {
  package: 'yaml',
  before: '2.3.2',
  after: '2.3.3',
  rule: { method: 'dist/public-api.js::parseDocument', exception: '*' },
  failsAt: ['dist/doc/directives.js', 'if (prefix)\n'],
  app: `
const { parseDocument } = require('./');

console.log(JSON.stringify(parseDocument('name: shop\\nport: !!%ee 8080\\n')));
`,
};
