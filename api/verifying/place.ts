import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { running } from '../../agent/running.js';
import { relativePath } from '../../instrument/load/package-paths.js';
import type { FunctionPlace } from '../../replay/result.js';
import type { AnyFunction } from '../options.js';

const KEY = 'seam-agent.subject';

/** Only the inspector knows where a function was written. It answers at once, and opens no port. */
function askInspector(fn: AnyFunction): { url: string; line: number } | undefined {
  const { Session } = require('node:inspector') as typeof import('node:inspector');
  const session = new Session();
  const urls = new Map<string, string>();
  // A test runner may give this file a `globalThis` other than the inspector's.
  const realGlobal: object = (require('node:vm') as typeof import('node:vm')).runInThisContext('globalThis');
  let found: { scriptId: string; lineNumber: number } | undefined;
  session.connect();
  Reflect.set(realGlobal, KEY, fn);
  try {
    session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url));
    session.post('Debugger.enable');
    session.post('Runtime.evaluate', { expression: `globalThis['${KEY}']` }, (_, { result }) => {
      session.post('Runtime.getProperties', { objectId: result.objectId ?? '', ownProperties: true }, (_, answer) => {
        found = answer.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]')?.value?.value;
      });
    });
  } finally {
    Reflect.deleteProperty(realGlobal, KEY);
    session.disconnect();
  }
  return found && { url: urls.get(found.scriptId) ?? '', line: found.lineNumber + 1 };
}

/** Where a function is in the working tree. A package's function, such as a spy, and a bound one are nowhere. */
export function placeOf(fn: AnyFunction, root: string): FunctionPlace | undefined {
  const known = running()?.agent?.recorder.placeOf(fn);
  if (known) return known;
  const { url = '', line = 0 } = askInspector(fn) ?? {};
  const absolute = url.startsWith('file:') ? fileURLToPath(url) : url;
  const file = absolute && fs.existsSync(absolute) ? relativePath(root, fs.realpathSync(absolute)) : '';
  return file && !file.split('/').includes('node_modules')
    ? { file, name: fn.name || String(line), line, text: Function.prototype.toString.call(fn) }
    : undefined;
}
