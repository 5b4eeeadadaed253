// A JSON body of null rejected where the client had an `afterResponse` hook.
export default {
  package: 'got',
  before: '14.5.0',
  after: '14.6.0',
  batch: 3,
  esm: true,
  rule: { method: 'example.mjs::findCoupon', exception: '*' },
  failsAt: ['dist/source/as-promise/index.js', 'if (!(is.object(response) &&'],
  upstream: (_req, res) => res.writeHead(200, { 'content-type': 'application/json', 'x-quota': '41' }).end('null'),
  app: `
import got from './dist/source/index.js';

let quota;
function noteQuota(response) {
  quota = Number(response.headers['x-quota']);
  return response;
}
const api = got.extend({ prefixUrl: process.env.UPSTREAM_URL, hooks: { afterResponse: [noteQuota] } });

async function findCoupon(code) {
  const { body } = await api.get('coupons/' + code, { responseType: 'json' });
  return { coupon: body, quota };
}
console.log(JSON.stringify(await findCoupon('spring')));
`,
};
