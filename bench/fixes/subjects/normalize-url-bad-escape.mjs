// A path with a lone percent sign threw a URIError.
export default {
  package: 'normalize-url',
  before: '4.5.0',
  after: '5.0.0',
  rule: { method: 'index.js::normalizeUrl', exception: '*' },
  failsAt: ['index.js', 'urlObj.pathname = decodeURI(urlObj.pathname);'],
  app: `
const normalizeUrl = require('./');

console.log(JSON.stringify(normalizeUrl('https://www.example.com/sale/50%/?utm_source=mail&b=2&a=1')));
`,
};
