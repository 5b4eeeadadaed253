import { reasonOf } from '../../recording/dump/error.js';
import { inert, inertJson } from './text.js';

const CHUNK_CHARACTERS = 65_536;
let stdoutClosed = false;

/** When a reader such as `head` has had enough, the command goes on in silence, so its exit status stays true. */
export function watchOutput(): void {
  process.stderr.on('error', () => {});
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (stdoutClosed) return;
    stdoutClosed = true;
    if (error.code === 'EPIPE' || error.code === 'ECONNRESET') return;
    warn(`cannot write the output: ${reasonOf(error)}`);
    process.once('exit', () => {
      process.exitCode = 2;
    });
  });
}

export function isStdoutClosed(): boolean {
  return stdoutClosed;
}

export function write(text: string): void {
  if (!stdoutClosed) process.stdout.write(text);
}

export function writeLines(lines: Iterable<string>): void {
  let chunk = '';
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    write(chunk);
    chunk = '';
  }
  write(chunk);
}

export function writeJson(value: unknown): void {
  write(`${inertJson(value, 2)}\n`);
}

/** A JSON array with an item on each line. It never builds the whole text, which could be too long for a string. */
export function* jsonArrayLines<T>(items: T[], toJson: (item: T) => unknown): Generator<string> {
  yield items.length === 0 ? '[]' : '[';
  for (let i = 0; i < items.length; i++) yield `  ${inertJson(toJson(items[i]))}${i + 1 < items.length ? ',' : '\n]'}`;
}

export function warn(message: string): void {
  process.stderr.write(`seam-agent: ${inert(message)}\n`);
}
