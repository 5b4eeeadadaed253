import { post, runDemo, Sample, step } from '../support/sample.mjs';

const MAX_REQUESTS = 1000;
const SKUS = ['tea', 'honey', 'kettle', 'mug'];

function orderNumber(n) {
  const items = [0, 1].map((line) => ({ sku: SKUS[(n + line) % SKUS.length], quantity: 1 + ((n + line) % 5) }));
  return { customerId: `c-${1 + (n % 3)}`, items };
}

async function orderUntilFailure(origin) {
  step('Sending orders until one fails');
  for (let n = 1; n <= MAX_REQUESTS; n++) {
    const { status, body } = await post(`${origin}/invoices`, orderNumber(n));
    if (status >= 500) return console.log(`Request ${n} got ${status} ${JSON.stringify(body)}`);
  }
  throw new Error(`All ${MAX_REQUESTS} requests succeeded: the bug seems to be fixed.`);
}

await runDemo(async () => {
  const sample = new Sample(import.meta.dirname);
  await sample.record(orderUntilFailure);
  await sample.replayFailure();
});
