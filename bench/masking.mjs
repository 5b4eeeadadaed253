// Measures what masking adds to writing one recording: node bench/masking.mjs
import { createMasker } from '../dist/recording/mask/index.js';

const ROUNDS = 7;
const RECORDINGS = 2000;

const code =
  "function price(order) { return order.items.map((item) => item.price * item.quantity); } // 'net'\n".repeat(200);
const sources = [{ hash: 'h', file: 'src/orders.js', format: 'commonjs', code }];

function recordingOf(data) {
  const things = [];
  const encode = (value, name) => {
    if (typeof value !== 'object') return value;
    const thing = { kind: Array.isArray(value) ? 'array' : 'object', name, whole: true };
    const id = things.push(thing) - 1;
    thing.props = Object.entries(value).map(([key, each]) => [key, encode(each, `${name}.${key}`)]);
    return ['ref', id];
  };
  const root = { how: 'call', target: null, self: null, args: [encode(data, 'order')] };
  const body = { modules: [{ source: 'h' }], things, root, events: [], frames: [], finals: [], stacks: [] };
  return { summary: {}, body, sources };
}

const order = (i, more) => ({
  id: `order-${i}`,
  customer: { name: 'Ada Lovelace', email: 'ada@shop.example', address: '12 Long Street, London' },
  items: Array.from({ length: 20 }, (_, n) => ({
    sku: `SKU-${n}`,
    title: `A thing of the kind that is number ${n}`,
    price: n + 0.5,
    quantity: 2,
  })),
  ...more,
});

const env = { DATABASE_URL: 'postgres://shop:made-up-1@db.example/shop', API_KEY: 'made-up-key-0123456789' };
let serial = 0;
const cases = {
  'no secret': [{}, (i) => order(i)],
  'secrets in the environment': [env, (i) => order(i)],
  'and the same token in each': [env, (i) => order(i, { authorization: 'Bearer madeup0123456789abcdefghij' })],
  'and a new token in each': [env, (i) => order(i, { authorization: `Bearer madeup${serial++}x0123456789abcdef` })],
};

console.log(`an order of ${JSON.stringify(order(0)).length} bytes, Node ${process.version}`);
for (const [name, [variables, make]] of Object.entries(cases)) {
  const masker = createMasker({ keys: [], patterns: [] }, variables);
  const times = Array.from({ length: ROUNDS }, () => {
    const recordings = Array.from({ length: RECORDINGS }, (_, i) => recordingOf(make(i)));
    const before = process.cpuUsage();
    for (const recording of recordings) masker.mask(recording);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / RECORDINGS;
  });
  console.log(`${name}: ${times.sort((a, b) => a - b)[ROUNDS >> 1].toFixed(0)} µs`);
}
