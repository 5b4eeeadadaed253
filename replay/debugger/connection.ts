import type { Debugger } from 'node:inspector';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { reasonOf } from '../../recording/dump/error.js';
import type { Moment } from '../engine/looking/cause.js';
import type { Position } from '../process/protocol.js';
import { Breakpoints } from './breakpoints.js';
import { hiddenScripts } from './hidden-scripts.js';
import { type Message, parseMessage } from './message.js';
import { RELAY_URL } from './names.js';
import { Pauses } from './pauses.js';
import { HANDLERS, type Parts, refusal } from './requests.js';
import { mergeScopes } from './scopes.js';
import { Scripts } from './scripts.js';
import { Upstream } from './upstream.js';
import { unmark, Values } from './values.js';

const QUIET_MS = 100;
const GOES_ON = /^Debugger\.(resume|step\w+|continueToLocation|restartFrame|disable)$/;

/**
 * One client's session with the inspector. V8 steps over a script only if every session hides it, so a
 * session of our own could not hide anything: our requests must be part of the client's.
 */
export class Connection {
  readonly #client: WebSocket;
  readonly #parts: Parts;
  readonly #hidden = hiddenScripts();
  readonly #isHidden = new RegExp(this.#hidden.join('|'));
  #clientPatterns: unknown[] = [];
  #messagesHeard = 0;
  /** Events reach the client in their order, though some take requests to present. */
  #events: Promise<void> = Promise.resolve();
  #isPauseShown = false;
  /** The client has turned the debugger on. */
  isEnabled = false;
  /** The client has said that it is set up, as it would to a Node that waits for it. */
  isReady = false;

  /** Both sockets are open. */
  constructor(client: WebSocket, inspector: WebSocket) {
    this.#client = client;
    const upstream = new Upstream(inspector, (event) => this.#fromInspector(event));
    const scripts = new Scripts();
    const [breakpoints, pauses] = [new Breakpoints(upstream, scripts), new Pauses(upstream, scripts)];
    this.#parts = { upstream, scripts, breakpoints, pauses, values: new Values(upstream) };
    client.on('message', (data) => void this.#fromClient(parseMessage(String(data))));
    // Unlike `terminate`, this sends all that is waiting, which may be the end of a look.
    client.on('close', () => inspector.close());
    inspector.on('close', () => client.close());
  }

  async beforeCall(entry: Position | undefined, cause: Moment | undefined): Promise<void> {
    this.#parts.upstream.setInReplay(true);
    await this.#parts.pauses.arm(entry, cause);
  }

  afterCall(): void {
    this.#parts.upstream.setInReplay(false);
  }

  /** Resolves once all that the inspector has said so far has been passed on. */
  async flush(): Promise<void> {
    await this.#parts.upstream.send('Runtime.getIsolateId');
    await this.#events;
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

  async #fromClient({ id, method = '', params = {} }: Message): Promise<void> {
    this.#messagesHeard++;
    const { scripts, values } = this.#parts;
    const answer = await this.#answer(method, params).catch((error) => refusal(reasonOf(error)));
    await values.present(answer.result);
    unmark(answer.result);
    scripts.present(answer.result);
    // A client expects the scripts before the answer to its `enable`, and may look for them at once.
    if (method.endsWith('.enable')) await this.#events;
    this.#client.send(JSON.stringify({ ...answer, id }));
  }

  /** Sends its requests before it first waits, so that the inspector gets them in the client's order. */
  async #answer(method: string, params: object): Promise<Message> {
    const { upstream, pauses, breakpoints } = this.#parts;
    const hide = (): Promise<Message> =>
      upstream.send('Debugger.setBlackboxPatterns', { patterns: [...this.#hidden, ...this.#clientPatterns] });
    pauses.noteRequest(method);
    if (GOES_ON.test(method)) upstream.setPaused(false);
    if (method === 'Debugger.setBlackboxPatterns' && 'patterns' in params && Array.isArray(params.patterns)) {
      this.#clientPatterns = params.patterns;
      return hide();
    }
    const handler = Object.hasOwn(HANDLERS, method) ? HANDLERS[method] : undefined;
    const answer = handler?.(params as never, this.#parts) ?? upstream.send(method, params);
    if (method === 'Debugger.enable' && !this.isEnabled) {
      this.isEnabled = true;
      void hide();
      void upstream.send('Debugger.setInstrumentationBreakpoint', {
        instrumentation: 'beforeScriptWithSourceMapExecution',
      });
    }
    if (method === 'Debugger.disable') {
      this.isEnabled = false;
      breakpoints.clear();
    }
    if (method === 'Runtime.runIfWaitingForDebugger') this.isReady = true;
    return answer;
  }

  #fromInspector(event: Message): void {
    const { method, params } = event;
    if (method === 'Debugger.scriptParsed') this.#onScript(params as Debugger.ScriptParsedEventDataType);
    else if (method === 'Debugger.paused') this.#onPause(params as Debugger.PausedEventDataType);
    else if (method === 'Debugger.resumed') {
      this.#parts.upstream.setPaused(false);
      this.#parts.values.forgetScopes();
      if (this.#isPauseShown) this.#tell(method, params);
      this.#isPauseShown = false;
    } else if (method !== 'Debugger.breakpointResolved') this.#tell(method ?? '', params);
  }

  #onScript(parsed: Debugger.ScriptParsedEventDataType): void {
    const { scripts, breakpoints, pauses } = this.#parts;
    if (pauses.noteScript(parsed) || parsed.url === RELAY_URL) return;
    if (this.#isHidden.test(parsed.url)) {
      // A client knows what it evaluated itself. The engine's files would only be mistaken for the user's.
      if (!/^(file|node):/.test(parsed.url)) this.#tell('Debugger.scriptParsed', parsed);
      return;
    }
    const { script, announcements } = scripts.add(parsed);
    for (const each of announcements) this.#tell('Debugger.scriptParsed', each);
    void breakpoints.placeAllIn(script).then((resolved) => {
      for (const each of resolved) this.#tell('Debugger.breakpointResolved', each);
    });
  }

  #onPause(pause: Debugger.PausedEventDataType): void {
    const { upstream, pauses, breakpoints, values } = this.#parts;
    const step = pauses.judge(pause);
    if (step) {
      void upstream.send(step);
      return;
    }
    upstream.setPaused(true);
    this.#isPauseShown = true;
    pause.hitBreakpoints = pause.hitBreakpoints?.map((id) => breakpoints.idOf(id));
    for (const frame of pause.callFrames) frame.scopeChain = mergeScopes(frame.scopeChain, values);
    this.#tell('Debugger.paused', pause);
  }

  #tell(method: string, params: object | undefined): void {
    const { scripts, values } = this.#parts;
    // What a logpoint prints comes while the replay runs, and is made of views already.
    const presented = method === 'Debugger.paused' ? values.present(params) : undefined;
    this.#events = this.#events.then(async () => {
      await presented;
      unmark(params);
      scripts.present(params);
      this.#client.send(JSON.stringify({ method, params }));
    });
  }
}
