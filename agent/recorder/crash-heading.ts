// Node heads a crash report with the line that threw. In a rewritten file that would show our text.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { Script } from 'node:vm';
import { restoreMessage } from '../../instrument/rewrite/marker.js';
import { modulesByFile } from './modules.js';

/** Makes Node take an error's stack as already headed. It does so for what a script throws. */
function markAsHeaded(error: Error): void {
  const key = Symbol.for('seam-agent.crash');
  Reflect.set(globalThis, key, error);
  try {
    new Script("throw globalThis[Symbol.for('seam-agent.crash')]").runInThisContext({ displayErrors: true });
  } catch {
    Reflect.deleteProperty(globalThis, key);
  }
}

/** An error from a field initializer at the top level has passed through no function that would have done this. */
function restoreWording(error: Error): void {
  const message: unknown = Object.getOwnPropertyDescriptor(error, 'message')?.value;
  const restored = typeof message === 'string' ? restoreMessage(message) : message;
  if (restored === message) return;
  Reflect.set(
    error,
    'stack',
    `${error.stack}`.replace(`${message}`, () => `${restored}`),
  );
  Reflect.set(error, 'message', restored);
}

/** Gives an error that is about to end the process the heading that it would have had. */
export function headCrashReport(error: unknown, root: string): void {
  if (types.isNativeError(error)) restoreWording(error);
  const stack: unknown = types.isNativeError(error) ? error.stack : undefined;
  const top = typeof stack === 'string' ? /^\s+at (?:.*? \()?(.+):(\d+):(\d+)\)?$/m.exec(stack) : null;
  if (!top) return;
  const absolute = top[1].startsWith('file:') ? fileURLToPath(top[1]) : top[1];
  const manifest = modulesByFile.get(path.relative(root, absolute).replaceAll(path.sep, '/'))?.manifest;
  const line = manifest?.source.map ? undefined : manifest?.source.code.split(/\r?\n/)[Number(top[2]) - 1];
  if (line === undefined) return;
  markAsHeaded(error as Error);
  // The column is of the rewritten line, so the mark goes under the line's first word.
  const heading = `${top[1]}:${top[2]}\n${line}\n${/^\s*/.exec(line)?.[0]}^\n\n`;
  Reflect.set(error as Error, 'stack', heading + stack);
}
