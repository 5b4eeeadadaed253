// A live package runs for real, so Node's modules that reach the outside refuse it while a replay runs.
import { createRequire, syncBuiltinESMExports } from 'node:module';
import shimmer from 'shimmer';
import { currentTenant } from './realm.js';

const REACHING = [
  'fs',
  'fs/promises',
  'net',
  'tls',
  'dgram',
  'dns',
  'http',
  'https',
  'http2',
  'child_process',
  'worker_threads',
];
const RANDOM = /^(random\w+|getRandomValues|generate\w+)$/;
let isInert = false;

export function makeNodeInert(): void {
  if (isInert) return;
  isInert = true;
  for (const name of [...REACHING, 'crypto']) {
    const members: Record<string, (...args: unknown[]) => unknown> = createRequire(__filename)(`node:${name}`);
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(members))) {
      if (typeof value !== 'function' || !/^[a-z]|^Worker$/.test(key) || (name === 'crypto' && !RANDOM.test(key)))
        continue;
      const refuse = (args: unknown[]): unknown => currentTenant()?.refuse(`${name}.${key}`, args);
      shimmer.wrap(members, key, (original) => {
        const apply = (_: unknown, self: unknown, args: unknown[]): unknown =>
          refuse(args) ?? Reflect.apply(original, self, args);
        const construct = (_: unknown, args: unknown[], type: typeof original): object =>
          refuse(args) ?? Reflect.construct(original, args, type);
        return new Proxy(original, { apply, construct }) as typeof original;
      });
    }
  }
  const { Socket } = createRequire(__filename)('node:net') as typeof import('node:net');
  shimmer.wrap(Socket.prototype, 'connect', (original) => {
    return function (this: unknown, ...args: unknown[]) {
      return currentTenant()?.refuse('net.Socket.connect', args) ?? Reflect.apply(original, this, args);
    } as typeof original;
  });
  syncBuiltinESMExports();
}
