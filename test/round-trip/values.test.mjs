// Seeded graphs of values of every kind. The recorded function describes all that it can see of one.
import { roundTrips } from '../support/round-trip.mjs';

const GRAPHS = `
exports.graph = (seed) => {
  const random = (n) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 8) % n;
  const pick = (list) => list[random(list.length)];
  const text = () => String.fromCharCode(...Array.from({ length: pick([0, 1, 3, 40, 300]) }, () => pick([0, 65, 0xe9, 0xd83d, 0xde00, 0xfeff, 0x2028, random(65536)])));
  const primitive = () => pick([() => pick([0, -0, NaN, Infinity, -Infinity, 2 ** 31, 2 ** 32, -(2 ** 53), 2 ** 64, 5e-324, 0.1]), () => random(1e6) / pick([1, -7]),
    () => BigInt(random(9) - 4) ** BigInt(random(90)), text, () => pick([true, false, null, undefined]), () => pick([Symbol.iterator, Symbol.for(text()), Symbol(text()), Symbol()])])();
  const made = [];
  const key = () => pick([text, () => pick(['__proto__', 'constructor', '0', '7', '-1', 'length2', 'toJSON2']), () => Symbol('key'), () => Symbol.for('key')])();
  const withProps = (object, depth) => {
    for (let n = random(4); n > 0; n--) Reflect.defineProperty(object, key(), { value: value(depth), enumerable: random(4) > 0, writable: random(4) > 0, configurable: random(4) > 0 });
    return object;
  };
  function value(depth) {
    if (depth === 0 || random(4) === 0) return made.length > 0 && random(3) === 0 ? pick(made) : primitive();
    const bytes = () => Uint8Array.from({ length: 8 * random(3) }, () => random(256));
    const object = pick([() => ({}), () => Object.create(null), () => [], () => new Map(), () => new Set(), () => new Date(pick([NaN, 0, -8.64e15, random(1e9)])),
      () => Object.assign(pick([/a\\/[/]/gi, /(?:)/, /\\n/su]), { lastIndex: random(3) }), () => new (pick([Error, TypeError, RangeError]))(text()),
      () => Buffer.from(bytes()), () => new (pick([Float64Array, Int16Array, BigInt64Array, DataView]))(bytes().buffer), () => bytes().buffer, () => Object(pick([1.5, 'ab', true, 2n]))])();
    made.push(object);
    for (let n = random(5); n > 0; n--) {
      if (Array.isArray(object)) object[object.length + random(2)] = value(depth - 1);
      else if (object instanceof Map) object.set(value(depth - 1), value(depth - 1));
      else if (object instanceof Set) object.add(value(depth - 1));
    }
    const tag = Object.prototype.toString.call(object);
    if (!/Object|t Array\\]|Map|Set|Error|Date/.test(tag)) return object;
    return pick([(o) => o, (o) => o, Object.freeze, Object.seal, Object.preventExtensions])(withProps(object, depth - 1));
  }
  return [value(4), value(3)];
};`;

const DESCRIBE = `
  function describe(value, seen) {
    if (typeof value === 'string') return Array.from({ length: value.length }, (_, i) => value.charCodeAt(i)).join();
    if (typeof value !== 'symbol' && (typeof value !== 'object' || value === null)) return typeof value + (Object.is(value, -0) ? '-0' : String(value));
    if (seen.includes(value)) return seen.indexOf(value);
    seen.push(value);
    if (typeof value === 'symbol') return [describe(value.description, seen), Symbol.keyFor(value) !== undefined, value === Symbol.iterator];
    const tag = Object.prototype.toString.call(value);
    if (ArrayBuffer.isView(value) && !(value instanceof DataView)) return [tag, Buffer.isBuffer(value), Array.from(value, String)];
    if (value instanceof DataView) return [tag, value.byteLength && value.getUint32(4)];
    if (value instanceof ArrayBuffer) return [tag, ...new Uint8Array(value)];
    if (/Number|String|Boolean|BigInt/.test(tag)) return [tag, String(value.valueOf())];
    const inner = value instanceof Date ? String(Date.prototype.getTime.call(value)) : value instanceof RegExp ? [value.source, value.flags]
      : value instanceof Map || value instanceof Set ? [...value.entries()].map(([a, b]) => [describe(a, seen), describe(b, seen)]) : value instanceof TypeError;
    const props = Reflect.ownKeys(value).filter((key) => key !== 'stack').map((key) => {
      const { value: held, ...flags } = Object.getOwnPropertyDescriptor(value, key);
      return [describe(key, seen), flags, describe(held, seen)];
    });
    return [tag, Object.getPrototypeOf(value) === null, Object.isExtensible(value), inner, props];
  }`;

roundTrips(
  'values',
  {
    'generated values come back exactly, as arguments and as results of outside calls': {
      files: { 'node_modules/graphs/index.js': GRAPHS },
      code: `import { graph } from 'graphs'; ${DESCRIBE}
        const subject = (given, seed) => describe([given, graph(seed)], []);
        for (let seed = 1; seed <= 100; seed++) await report(() => subject(graph(seed), -seed));`,
    },
  },
  { redact: false },
);
