import type Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { LoadSettings } from '../options.js';

/** What the hooks thread tells the app's thread. */
export type ThreadMessage = { warning: string } | { liveEntry: string; url: string };

export interface ThreadData {
  settings: LoadSettings;
  port: MessagePort;
  /** Node cannot take a hook back, so each registration has a number, and only the one that this holds acts. */
  current: Int32Array;
  number: number;
  /** The entry point's URL, where it must be left to `require`. */
  requiredEntry?: string;
}

/** Our hooks in Node's hooks thread, seen from the app's thread. */
export class HooksThread {
  readonly #current = new Int32Array(new SharedArrayBuffer(4));
  readonly #ports: MessagePort[] = [];
  readonly #register: typeof Module.register;
  readonly #data: Pick<ThreadData, 'settings' | 'requiredEntry'>;
  readonly #receive: (message: ThreadMessage) => void;

  constructor(
    register: typeof Module.register,
    data: Pick<ThreadData, 'settings' | 'requiredEntry'>,
    receive: (message: ThreadMessage) => void,
  ) {
    this.#register = register;
    this.#data = data;
    this.#receive = receive;
    // A short-lived app ends before its event loop would deliver a warning.
    process.once('exit', () => this.drain());
  }

  /** Puts our hooks outside all that are registered so far. */
  register(): void {
    const number = Atomics.add(this.#current, 0, 1) + 1;
    const { port1, port2 } = new MessageChannel();
    const data: ThreadData = { ...this.#data, port: port2, current: this.#current, number };
    const url = `${pathToFileURL(path.join(__dirname, 'thread-entry.mjs'))}?${number}`;
    this.#register(url, { data, transferList: [port2] });
    port1.on('message', this.#receive).unref();
    this.#ports.push(port1);
  }

  /** Another loader's files load through the hooks that are there, and must not be rewritten: no agent runs there. */
  suspend(): void {
    Atomics.add(this.#current, 0, 1);
  }

  /** Delivers the messages that are waiting, now. */
  drain(): void {
    for (const port of this.#ports) {
      for (let got = receiveMessageOnPort(port); got; got = receiveMessageOnPort(port)) this.#receive(got.message);
    }
  }
}
