// The header that the package made for an empty file name was one that it could not parse.
export default {
  package: '@tinyhttp/content-disposition',
  before: '2.2.2',
  after: '2.2.3',
  batch: 2,
  esm: true,
  rule: { method: 'example.mjs::roundTrip', exception: '*' },
  failsAt: ['dist/index.js', 'value = decodefield(value);'],
  app: `
import { contentDisposition, parse } from './dist/index.js';

function roundTrip(name) {
  return parse(contentDisposition(name, { type: 'inline' }));
}
console.log(JSON.stringify(roundTrip('')));
`,
};
