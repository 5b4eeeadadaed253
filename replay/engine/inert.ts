// Packages that run for real must not reach the outside, so Node's ways there ask the running replay first.
import { createRequire, syncBuiltinESMExports } from 'node:module';
import process from 'node:process';
import shimmer from 'shimmer';
import { currentTenant } from './realm.js';

type Members = Record<string, (...args: unknown[]) => unknown>;

const FUNCTIONS = /^[a-z]|^Worker$/;
const REACHING = 'fs fs/promises net tls dgram dns dns/promises http https http2 child_process worker_threads os';

/** By module: the exports to guard, or with a class, the methods. */
const GUARDED: [module: string, keys: RegExp, type?: string][] = [
  ...REACHING.split(' ').map((name): [string, RegExp] => [
    name,
    name === 'net' ? /^c/ : name === 'http' ? /^[cgr]/ : FUNCTIONS,
  ]),
  ['crypto', /^(random\w+|getRandomValues|generate\w+)$/],
  ['net', /^connect$/, 'Socket'],
  ['net', /^listen$/, 'Server'],
  ['dgram', /^(bind|connect|send)$/, 'Socket'],
  ['child_process', /^spawn$/, 'ChildProcess'],
];
let isInert = false;

function guard(members: Members, keys: RegExp, prefix: string): void {
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(members))) {
    if (typeof value !== 'function' || !keys.test(key)) continue;
    const refuse = (args: unknown[]): unknown => currentTenant()?.refuse(`${prefix}.${key}`, args);
    shimmer.wrap(members, key, (original) => {
      const apply = (_: unknown, self: unknown, args: unknown[]): unknown =>
        refuse(args) ?? Reflect.apply(original, self, args);
      const construct = (_: unknown, args: unknown[], type: typeof original): object =>
        refuse(args) ?? Reflect.construct(original, args, type);
      return new Proxy(original, { apply, construct }) as typeof original;
    });
  }
}

export function makeNodeInert(): void {
  if (isInert) return;
  isInert = true;
  for (const [name, keys, type] of GUARDED) {
    const exported = createRequire(__filename)(`node:${name}`);
    guard(type ? exported[type].prototype : exported, keys, type ? `${name}.${type}` : name);
  }
  guard(process as never, /^(dlopen|exit|abort|kill|chdir)$/, 'process');
  syncBuiltinESMExports();
}
