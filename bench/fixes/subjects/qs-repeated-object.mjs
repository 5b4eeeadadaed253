// An object that appeared twice was taken for a cycle.
export default {
  package: 'qs',
  before: '6.10.0',
  after: '6.10.1',
  rule: { method: 'lib/stringify.js::default', exception: '*' },
  failsAt: ['lib/stringify.js', "throw new RangeError('Cyclic object value');"],
  app: `
const qs = require('./');

const address = { city: 'Oslo', zip: '0150' };
console.log(JSON.stringify(qs.stringify({ order: { billing: address, shipping: address } })));
`,
};
