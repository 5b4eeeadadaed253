import vm from 'node:vm';
import type { Format } from '../module-format.js';

const COMMONJS_NAMES = ['exports', 'require', 'module', '__filename', '__dirname'];

/** What V8 says against the code as CommonJS, if anything. Nothing is run. */
export function commonJsError(code: string): Error | undefined {
  try {
    vm.compileFunction(code, COMMONJS_NAMES);
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

/** Node's rule for a file of no declared format: it is a module if it is not valid CommonJS. */
export function formatBySyntax(code: string): Format {
  return commonJsError(code) ? 'module' : 'commonjs';
}

/**
 * What V8 says against the code as an ES module, if anything. Node can only check that in a process of its own, so
 * this is for the rare file that our parser refused: either it is broken, or its syntax is too new for the parser.
 */
export function moduleError(code: string): { message: string; line?: number } | undefined {
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  const { stderr } = spawnSync(process.execPath, ['--input-type=module', '--check'], {
    input: code,
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '' },
    windowsHide: true,
  });
  const message = /^SyntaxError: (.*)$/m.exec(stderr ?? '')?.[1];
  const line = /^\[stdin\]:(\d+)/m.exec(stderr ?? '')?.[1];
  return message === undefined ? undefined : { message, line: line === undefined ? undefined : Number(line) };
}
