// `response.json()` rejected where the body began with a byte-order mark.
export default {
  package: 'node-fetch',
  before: '3.2.2',
  after: '3.2.3',
  esm: true,
  rule: { method: 'src/body.js::Body.json', exception: '*' },
  failsAt: ['src/body.js', 'return JSON.parse(buffer.toString());'],
  upstream: (_req, res) => res.end('\uFEFF{"EUR":1,"NOK":11.5}'),
  app: `
import fetch from './src/index.js';

const response = await fetch(process.env.UPSTREAM_URL + '/rates');
console.log(JSON.stringify(await response.json()));
`,
};
