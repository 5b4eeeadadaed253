// Live packages run for real. Node's modules that reach the outside are inert for them while a replay runs.
import Module, { createRequire, syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { types } from 'node:util';
import shimmer from 'shimmer';
import { addLivePackage } from '../../recording/builtins.js';
import { currentTenant, outsideReplay } from './realm.js';
import type { Session } from './session.js';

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
const loaded = new Set<string>();

function makeInert(): void {
  for (const name of [...REACHING, 'crypto']) {
    const exports: Record<string, (...args: unknown[]) => unknown> = Module.createRequire(__filename)(`node:${name}`);
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(exports))) {
      if (typeof value !== 'function' || !/^[a-z]|^Worker$/.test(key) || (name === 'crypto' && !RANDOM.test(key)))
        continue;
      const refuse = (args: unknown[]): unknown => currentTenant()?.refuse(`${name}.${key}`, args);
      shimmer.wrap(exports, key, (original) => {
        const apply = (_: unknown, self: unknown, args: unknown[]): unknown =>
          refuse(args) ?? Reflect.apply(original, self, args);
        const construct = (_: unknown, args: unknown[], type: typeof original): object =>
          refuse(args) ?? Reflect.construct(original, args, type);
        return new Proxy(original, { apply, construct }) as typeof original;
      });
    }
  }
  const { Socket } = Module.createRequire(__filename)('node:net') as typeof import('node:net');
  shimmer.wrap(Socket.prototype, 'connect', (original) => {
    return function (this: unknown, ...args: unknown[]) {
      return currentTenant()?.refuse('net.Socket.connect', args) ?? Reflect.apply(original, this, args);
    } as typeof original;
  });
  syncBuiltinESMExports();
}

/** Loads the working tree's copy of a package that the recording ran as live. */
export function loadLivePackage(session: Session, specifier: string): void {
  if (loaded.has(specifier)) return;
  outsideReplay(() => {
    if (loaded.size === 0) makeInert();
    try {
      if (/^[./\\]|^\w:|(^|\/)\.\.(\/|$)/.test(specifier) || Module.isBuiltin(specifier))
        throw new Error('that is no name of a package');
      addLivePackage(
        specifier,
        createRequire(path.join(session.request.root, 'package.json'))(specifier),
        types.isProxy,
      );
      loaded.add(specifier);
    } catch (error) {
      const reason = String((error as Error).message).split('\n')[0];
      session.report(
        'unrecorded',
        `The live package ${specifier} cannot be loaded: ${reason}. Install it, then replay.`,
      );
    }
  });
}

export function loadLivePackages(session: Session): void {
  for (const { kind, name } of session.recording.body.things) {
    const specifier = kind === 'builtin' ? /^(?:[gs]et )?([^:[ ]+):/.exec(name ?? '')?.[1] : undefined;
    if (specifier) loadLivePackage(session, specifier);
  }
}
