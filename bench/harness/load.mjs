import { answerTo, orderOf } from './order.mjs';

export const CONNECTIONS = 10;
const MOST_REQUESTS = 10_000_000;

/** Posts the order for `seconds`, and compares every response with the right one. */
export async function applyLoad(url, seconds) {
  const { default: autocannon } = await import('autocannon');
  const order = orderOf();
  const result = await autocannon({
    url,
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(order),
    expectBody: await answerTo(order),
    connections: CONNECTIONS,
    duration: seconds,
    maxOverallRequests: MOST_REQUESTS,
    bailout: 100,
    // It stops only at a sample, by default up to a second late.
    sampleInt: 50,
  });
  return {
    answered: result['2xx'],
    wrong: result.errors + Math.max(result.non2xx, result.mismatches),
    seconds: (result.finish - result.start) / 1000,
  };
}
