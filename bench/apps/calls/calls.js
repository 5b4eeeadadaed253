// Calls the service's pricing as ten connections would, without HTTP, and samples memory at each mark.
const fs = require('node:fs');
const { OrderService } = require('./src/orders.js');
const { PriceRepository } = require('./src/prices.js');

const OVERLAP = 10;
const { marks, seconds = Infinity, fail } = JSON.parse(process.argv[2]);
const { order, answer, failingOrder } = JSON.parse(fs.readFileSync('input.json', 'utf8'));
const orders = new OrderService(new PriceRepository());
let started = 0;

async function callUntil(count, deadline) {
  while (started < count && performance.now() < deadline) {
    started++;
    if (JSON.stringify(await orders.checkout(JSON.parse(order))) !== answer) throw new Error('a wrong answer');
  }
}

async function main() {
  const rssBytes = [];
  const reached = [];
  const start = performance.now();
  for (const [index, mark] of marks.entries()) {
    const deadline = start + (seconds * 1000 * (index + 1)) / marks.length;
    await Promise.all(Array.from({ length: OVERLAP }, () => callUntil(mark, deadline)));
    reached.push(started);
    rssBytes.push(process.memoryUsage.rss());
  }
  // Only after the samples, which must show the memory that a real process would hold.
  globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  console.log(JSON.stringify({ reached, rssBytes, liveBytes: heapUsed + external }));
  if (fail) await orders.checkout(failingOrder).catch(() => {});
}

main();
