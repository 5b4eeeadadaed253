// Keeps a test that is being tried from the outside world. That stops accidents, and is no sandbox.
import childProcess from 'node:child_process';
import dgram from 'node:dgram';
import dns from 'node:dns';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import os from 'node:os';
import workers from 'node:worker_threads';

type Doors = [holder: object, keys: RegExp][];

const FUNCTIONS = /^[a-z]/;

export const NETWORK: Doors = [
  [net.Socket.prototype, /^connect$/],
  [net.Server.prototype, /^listen$/],
  [dgram.Socket.prototype, /^(bind|connect|send)$/],
  ...[dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype].map((holder): Doors[0] => [
    holder,
    /^(lookup|resolve|reverse)/,
  ]),
  [globalThis, /^fetch$/],
];

/** Node and a compiler need these while they load a file. */
export const MACHINE: Doors = [
  [childProcess, /^(exec|fork|spawn)/],
  [workers, /^Worker$/],
  [fs, FUNCTIONS],
  [fs.promises, FUNCTIONS],
  [os, FUNCTIONS],
  [process, /^(kill|chdir|cwd|dlopen|loadEnvFile)$/],
  [process.getBuiltinModule('node:sqlite') ?? {}, /^DatabaseSync$/],
];

/**
 * Refuses each call that is made while `isShut()`. It must come before the code under test loads, which may copy a
 * function out of its module.
 */
export function guard(doors: Doors, isShut: () => boolean, onTry: (name: string) => void): void {
  for (const [holder, keys] of doors) {
    for (const key of Object.getOwnPropertyNames(holder).filter((each) => keys.test(each))) {
      const original: unknown = Reflect.get(holder, key);
      if (typeof original !== 'function') continue;
      const check = (): void => {
        if (!isShut()) return;
        onTry(key);
        throw new Error(`${key} is not allowed while a test is tried`);
      };
      const guarded = new Proxy(original, {
        apply(target, self, args) {
          check();
          return Reflect.apply(target, self, args);
        },
        construct(target, args, type) {
          check();
          return Reflect.construct(target, args, type);
        },
      });
      Reflect.set(holder, key, guarded);
    }
  }
  syncBuiltinESMExports();
}
