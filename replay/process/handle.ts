import { type ChildProcess, spawn } from 'node:child_process';
import path from 'node:path';
import type { Duplex, Readable } from 'node:stream';
import { replayEnvironment } from './environment.js';
import {
  ASK_STACK,
  ASK_USAGE,
  LIFELINE_FD,
  type Order,
  type Position,
  REPORT_FD,
  type Report,
  type Usage,
} from './protocol.js';

/** A replayed call takes several frames, and recursion that fitted in the app must fit here. In kilobytes. */
const STACK_SIZE = '--stack-size=4000';

const STDERR_KEPT = 16_384;
const STACK_WAIT_MS = 10_000;
const DEBUG_FLAGS = [
  // Clients are to find the relay, so the child's own inspector does not advertise itself over HTTP.
  '--inspect-publish-uid=stderr',
  // The scripts in Node's start-up snapshot belong to no context, and V8 applies no blackbox pattern to those.
  '--no-node-snapshot',
];

export interface Ending {
  /** `status 1`, `SIGABRT`, or why it could not start. */
  how: string;
  /** The last of what Node wrote there. The code's own console does not lead to it. */
  stderr: string;
}

export interface Listener {
  report(report: Report): void;
  /** The process ended, and not because it was told to. */
  ended(ending: Ending): void;
}

/** Gives whole lines only: a process that dies may leave half of one. */
function onLines(stream: Readable, take: (line: string) => void): void {
  let rest = '';
  stream.setEncoding('utf8').on('data', (chunk: string) => {
    const lines = chunk.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    for (const line of lines) take(line);
  });
}

/** The parent's side of one process that replays. */
export class ReplayProcess {
  readonly #child: ChildProcess;
  #listener: Listener | undefined;
  #takeAnswer: ((answer: never) => void) | undefined;

  constructor(debugged: boolean, listener: Listener) {
    this.#listener = listener;
    const script = path.join(__dirname, 'child.js');
    const args = debugged ? [...DEBUG_FLAGS, script, '--debugged'] : [script];
    this.#child = spawn(process.execPath, [STACK_SIZE, ...args], {
      env: replayEnvironment(),
      stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe', 'ipc'],
      windowsHide: true,
    });
    let stderr = '';
    const end = (how: string): void => {
      const listener = this.#listener;
      this.kill();
      listener?.ended({ how, stderr });
    };
    this.#child.on('error', (error) => end(error.message));
    this.#child.on('close', (status, signal) => end(signal ?? `status ${status}`));
    for (const stream of this.#child.stdio) stream?.on('error', () => {});
    this.#child.stdout?.setEncoding('utf8').on('data', (text: string) => {
      this.#listener?.report({ type: 'print', stream: 'stdout', text });
    });
    this.#child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      stderr = (stderr + text).slice(-STDERR_KEPT);
    });
    onLines(this.#child.stdio[REPORT_FD] as Readable, (line) => this.#listener?.report(JSON.parse(line)));
    onLines(this.#child.stdio[LIFELINE_FD] as Readable, (line) => this.#takeAnswer?.(JSON.parse(line) as never));
  }

  /** One question at a time. A process that has ended never answers. */
  #ask<T>(question: string): Promise<T> {
    return new Promise((resolve) => {
      this.#takeAnswer = resolve;
      (this.#child.stdio[LIFELINE_FD] as Duplex).write(question);
    });
  }

  usage(): Promise<Usage> {
    return this.#ask(ASK_USAGE);
  }

  send(order: Order): void {
    // Sending fails only if the process has ended, which `ended` reports.
    this.#child.send(order, () => {});
  }

  /** Kills the process, having asked where its main thread is. Gives no frames if it does not say in time. */
  async killStuck(): Promise<Position[]> {
    this.#listener = undefined;
    const stack = await new Promise<Position[]>((resolve) => {
      setTimeout(resolve, STACK_WAIT_MS, []).unref();
      this.#child.once('close', () => resolve([]));
      void this.#ask<Position[]>(ASK_STACK).then(resolve);
    });
    this.kill();
    return stack;
  }

  /** The process holds nothing to save, and an attached debugger would keep it from exiting by itself. */
  kill(): void {
    this.#listener = undefined;
    this.#child.kill('SIGKILL');
  }
}
