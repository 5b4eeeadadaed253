// Makes the error of a failed `assert(x)` as Node would from the original text: see instrument/rewrite/assertions.ts.
import { compileFunction } from 'node:vm';

type Assert = typeof import('node:assert');

/** Newer versions of Node ask V8 for the call's first line. Older ones parse the file on disk, if there is one. */
function quotesOneLine(assert: Assert): boolean {
  try {
    compileFunction('ok(0)', ['ok'])(assert.ok);
  } catch (error) {
    return (error as Error).message.includes('ok(0)');
  }
  return false;
}

export function asserting(value: unknown, call: string, column: number): unknown[] {
  if (value) return [value];
  const assert: Assert = require('node:assert');
  const [first, ...rest] = call.split(/\r?\n/);
  const indent = new RegExp(`^[ \\t]{0,${column}}`);
  const lines = [first, ...(quotesOneLine(assert) ? [] : rest.map((line) => line.replace(indent, '')))];
  const message = `The expression evaluated to a falsy value:\n\n  ${lines.join('\n  ')}\n`;
  const options = { actual: value, expected: true, operator: '==', message, stackStartFn: asserting };
  return [value, Object.assign(new assert.AssertionError(options), { generatedMessage: true })];
}
