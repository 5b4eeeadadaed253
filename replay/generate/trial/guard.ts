// Keeps a test that is being tried from the outside world. That stops accidents, and is no sandbox.
import childProcess from 'node:child_process';
import dgram from 'node:dgram';
import dns from 'node:dns';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import workers from 'node:worker_threads';

type Doors = [holder: object, keys: RegExp][];

const WRITING =
  /^(append|ch(mod|own)|lch|copy|cp|createWrite|f?truncate|link|mk|rename|rm|symlink|unlink|l?utimes|writeFile)/;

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

/** A compiler needs these while it loads a file. */
export const MACHINE: Doors = [
  [childProcess, /^(exec|fork|spawn)/],
  [workers, /^Worker$/],
  [fs, WRITING],
  [fs.promises, new RegExp(`${WRITING.source}|^open$`)],
  [fs, /^(open|write(v|Sync|vSync)?)$/],
  [process, /^(kill|chdir)$/],
];

/** Gives the function that opens them again. */
export function shut(doors: Doors, onTry: (name: string) => void): () => void {
  const undo = doors.flatMap(([holder, keys]) =>
    Object.getOwnPropertyNames(holder)
      .filter((key) => keys.test(key))
      .map((key) => {
        const original: unknown = Reflect.get(holder, key);
        Reflect.set(holder, key, function refuse() {
          onTry(key);
          throw new Error(`${key} is not allowed while a test is tried`);
        });
        return () => Reflect.set(holder, key, original);
      }),
  );
  syncBuiltinESMExports();
  return () => {
    for (const each of undo) each();
    syncBuiltinESMExports();
  };
}
