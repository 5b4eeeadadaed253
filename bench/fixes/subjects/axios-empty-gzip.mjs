// A response with no body rejected where it was marked as gzip.
export default {
  package: 'axios',
  before: '1.1.3',
  after: '1.2.0',
  batch: 3,
  esm: true,
  rule: { method: 'example.mjs::removeNote', exception: '*' },
  failsAt: ['lib/adapters/http.js', 'streams.push(zlib.createUnzip());'],
  upstream: (_req, res) => res.writeHead(204, { 'content-encoding': 'gzip' }).end(),
  app: `
import axios from './index.js';

const api = axios.create({ baseURL: process.env.UPSTREAM_URL, proxy: false });

async function removeNote(id) {
  const { status } = await api.delete('/notes/' + id);
  return { id, removed: status === 204 };
}
console.log(JSON.stringify(await removeNote(7)));
`,
};
