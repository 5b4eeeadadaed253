import path from 'node:path';
import type { RuleFile } from './config/rule-file.js';
import { appendFileSync, existsSync, mkdirSync, renameSync, rmSync, statSync, writeSync } from './disk.js';
import { RealDate } from './timers.js';

export interface LogFile {
  path: string;
  maxSize: number;
  /** The current file included. */
  maxFiles: number;
}

/** Bounds the memory that saying each warning once can take. */
const MAX_WARNINGS = 1000;

/** Spells out whatever could forge a line, drive a terminal or reorder the text on screen. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The agent's log: a rotating file, or stderr. It never throws. */
export class Log {
  #file: LogFile | undefined;
  readonly #warned = new Set<string>();

  constructor(file?: LogFile) {
    this.#file = file;
  }

  get file(): LogFile | undefined {
    return this.#file;
  }

  /** From now on, writes where the rule file says. */
  follow({ root, settings }: RuleFile): void {
    const { logFileName, logFileMaxSize: maxSize, maxLogFiles: maxFiles } = settings;
    this.#file = logFileName ? { path: path.resolve(root, logFileName), maxSize, maxFiles } : undefined;
  }

  /** Says each message once. */
  warn(message: string): void {
    if (this.#warned.has(message) || this.#warned.size > MAX_WARNINGS) return;
    this.#warned.add(message);
    this.info(`warning: ${this.#warned.size > MAX_WARNINGS ? 'further warnings are left out' : message}`);
  }

  info(message: string): void {
    const file = this.#file;
    if (file) {
      try {
        append(file, `${new RealDate().toISOString()} [${process.pid}] ${printable(message)}\n`);
        return;
      } catch (error) {
        this.#file = undefined;
        this.warn(`cannot write the log ${file.path}, so it goes to stderr: ${reasonOf(error)}`);
      }
    }
    try {
      // Not process.stderr: the app may have patched it, a broken pipe would raise an error on it,
      // and in a worker it loses what is written at exit.
      writeSync(2, `seam-agent: ${printable(message)}\n`);
    } catch {
      // There is nowhere left to say it.
    }
  }
}

/** Opens the file for each line: lines are rare, and another process may have rotated it. */
function append(file: LogFile, line: string): void {
  const size = statSync(file.path, { throwIfNoEntry: false })?.size ?? 0;
  if (size === 0) mkdirSync(path.dirname(file.path), { recursive: true });
  else if (size + Buffer.byteLength(line) > file.maxSize && statSync(file.path).isFile()) rotate(file);
  appendFileSync(file.path, line);
}

/** agent.log → agent.log.1 → agent.log.2 … */
function rotate(file: LogFile): void {
  const nameOf = (age: number): string => (age === 0 ? file.path : `${file.path}.${age}`);
  let oldest = 0;
  while (oldest < file.maxFiles - 1 && existsSync(nameOf(oldest))) oldest++;
  rmSync(nameOf(oldest), { force: true });
  try {
    for (let age = oldest; age > 0; age--) renameSync(nameOf(age - 1), nameOf(age));
  } catch (error) {
    // Another process has just rotated it.
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
}
