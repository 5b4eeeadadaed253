// A redirect to an invalid URL ended the process, even where the caller had asked not to follow it.
export default {
  package: 'node-fetch',
  before: '3.1.0',
  after: '3.1.1',
  batch: 2,
  esm: true,
  rule: { method: 'example.mjs::checkLink', exception: '*' },
  failsAt: ['src/index.js', 'const locationURL = '],
  upstream: (_req, res) => res.writeHead(301, { location: '//:no-port' }).end(),
  app: `
import fetch from './src/index.js';

async function checkLink(url) {
  const response = await fetch(url, { redirect: 'manual' });
  return { status: response.status, location: response.headers.get('location') };
}
console.log(JSON.stringify(await checkLink(process.env.UPSTREAM_URL + '/old')));
`,
};
