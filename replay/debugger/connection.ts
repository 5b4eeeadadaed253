import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import type { Position } from '../process/protocol.js';
import { hiddenScripts, urlPattern } from './hidden-scripts.js';
import { type Message, parseMessage } from './message.js';
import { StrayPauses } from './stray-pauses.js';

/** Clients count their requests from 1, and the protocol's ids have 32 bits. */
const FIRST_OWN_ID = 2 ** 30;
const QUIET_MS = 100;

/**
 * One client's session with the inspector. V8 steps over a script only if every session hides it, so a
 * session of our own could not hide anything: our requests must be part of the client's.
 */
export class Connection {
  readonly #client: WebSocket;
  readonly #inspector: WebSocket;
  readonly #answers = new Map<number, (message: Message) => void>();
  readonly #hidden = hiddenScripts();
  readonly #strayPauses = new StrayPauses(this.#hidden);
  #clientPatterns: unknown[] = [];
  #nextId = FIRST_OWN_ID;
  #messagesHeard = 0;
  #entryBreakpoint: string | undefined;
  /** The client has turned the debugger on. */
  isEnabled = false;
  /** The client has said that it is set up, as it would to a Node that waits for it. */
  isReady = false;

  /** Both sockets are open. */
  constructor(client: WebSocket, inspector: WebSocket) {
    this.#client = client;
    this.#inspector = inspector;
    client.on('message', (data) => this.#fromClient(String(data)));
    inspector.on('message', (data) => this.#fromInspector(String(data)));
    client.on('close', () => inspector.terminate());
    inspector.on('close', () => {
      for (const answer of this.#answers.values()) answer({});
      client.close();
    });
  }

  /** Pauses the next time that the position is reached, and only then. */
  async pauseOnceAt({ url, line, column }: Position): Promise<void> {
    await this.removeEntryBreakpoint();
    // By pattern, as V8 refuses a second breakpoint with the URL and position of one of the user's.
    const params = { urlRegex: `^(?:${urlPattern(url)})$`, lineNumber: line, columnNumber: column };
    this.#entryBreakpoint = (await this.#request('Debugger.setBreakpointByUrl', params)).result?.breakpointId;
  }

  async removeEntryBreakpoint(): Promise<void> {
    const breakpointId = this.#entryBreakpoint;
    this.#entryBreakpoint = undefined;
    if (breakpointId) await this.#request('Debugger.removeBreakpoint', { breakpointId });
  }

  /** Resolves once all that the inspector has said so far has been passed on. */
  async flush(): Promise<void> {
    await this.#request('Runtime.getIsolateId', {});
  }

  /** An editor sets its breakpoints in answer to new scripts, and does not say when it has finished. */
  async letClientCatchUp(): Promise<void> {
    await this.flush();
    for (let round = 0; round < 20; round++) {
      const heard = this.#messagesHeard;
      await sleep(QUIET_MS);
      if (this.#messagesHeard === heard) break;
    }
    await this.flush();
  }

  #request(method: string, params: object): Promise<Message> {
    if (this.#inspector.readyState !== WebSocket.OPEN) return Promise.resolve({});
    return new Promise((resolve) => {
      const id = this.#nextId++;
      this.#answers.set(id, resolve);
      this.#inspector.send(JSON.stringify({ id, method, params }));
    });
  }

  #fromClient(text: string): void {
    this.#messagesHeard++;
    const message = parseMessage(text);
    const { id, method, params } = message;
    this.#strayPauses.noteRequest(message);
    if (method === 'NodeWorker.enable') {
      // The only thread to attach to is ours.
      this.#client.send(JSON.stringify({ id, result: {} }));
    } else if (method === 'Debugger.setBlackboxPatterns' && Array.isArray(params?.patterns)) {
      this.#clientPatterns = params.patterns;
      const patterns = [...this.#hidden, ...params.patterns];
      this.#inspector.send(JSON.stringify({ ...message, params: { ...params, patterns } }));
    } else {
      this.#inspector.send(text);
    }
    if (method === 'Debugger.enable' && !this.isEnabled) {
      this.isEnabled = true;
      void this.#request('Debugger.setBlackboxPatterns', { patterns: [...this.#hidden, ...this.#clientPatterns] });
    }
    if (method === 'Debugger.disable') this.isEnabled = false;
    if (method === 'Runtime.runIfWaitingForDebugger') this.isReady = true;
  }

  #fromInspector(text: string): void {
    const message = parseMessage(text);
    const answer = message.id === undefined ? undefined : this.#answers.get(message.id);
    if (answer) {
      this.#answers.delete(message.id as number);
      answer(message);
      return;
    }
    const verdict = this.#strayPauses.judge(message);
    if (verdict !== 'pass') {
      if (verdict !== 'drop') void this.#request(verdict, {});
      return;
    }
    const ours = this.#entryBreakpoint;
    if (message.method === 'Debugger.breakpointResolved' && ours && text.includes(JSON.stringify(ours))) return;
    if (message.method === 'Debugger.paused' && ours && message.params?.hitBreakpoints?.includes(ours)) {
      void this.removeEntryBreakpoint();
      message.params.hitBreakpoints = message.params.hitBreakpoints.filter((id) => id !== ours);
      this.#client.send(JSON.stringify(message));
    } else {
      this.#client.send(text);
    }
  }
}
