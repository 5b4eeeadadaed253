import { WebSocket } from 'ws';
import { type Message, parseMessage } from './message.js';
import { DEBUGGEE, RELAY_URL } from './names.js';

const MOST_NUDGES = 4;

/** The relay's side of one session with the inspector. It numbers all requests itself, the client's too. */
export class Upstream {
  readonly #socket: WebSocket;
  readonly #answers = new Map<number, (message: Message) => void>();
  readonly #held: (() => void)[] = [];
  #nextId = 1;
  #nudgesLeft = 0;
  #isInReplay = false;
  #isPaused = false;

  constructor(socket: WebSocket, onEvent: (event: Message) => void) {
    this.#socket = socket;
    socket.on('message', (data) => {
      const message = parseMessage(String(data));
      if (message.id === undefined) {
        onEvent(message);
        this.#nudge();
        return;
      }
      this.#answers.get(message.id)?.(message);
      this.#answers.delete(message.id);
      this.#nudge();
    });
    socket.on('close', () => {
      for (const answer of this.#answers.values()) answer({});
      this.setInReplay(false);
    });
  }

  /** The inspector takes requests in the order in which they are sent. */
  send(method: string | undefined, params?: object): Promise<Message> {
    if (this.#socket.readyState !== WebSocket.OPEN) return Promise.resolve({});
    return new Promise((resolve) => {
      const id = this.#nextId++;
      this.#answers.set(id, resolve);
      this.#nudgesLeft = MOST_NUDGES;
      this.#socket.send(JSON.stringify({ id, method, params }));
    });
  }

  /** Gives undefined where the request fails. */
  async request<T>(method: string, params?: object): Promise<T | undefined> {
    return (await this.send(method, params)).result as T | undefined;
  }

  /**
   * Sends a request that may run code, between two that begin and end a look. Nothing else runs between them only
   * while the replay is paused, so it is held back while the replay runs.
   */
  look(method: string | undefined, params: object | undefined, asking: boolean): Promise<Message> {
    return new Promise((resolve) => {
      const tell = (call: string): void => {
        const expression = `${DEBUGGEE}.${call}\n//# sourceURL=${RELAY_URL}`;
        if (this.#isPaused) void this.send('Runtime.evaluate', { expression });
      };
      this.#held.push(() => {
        tell(`beginLook(${asking})`);
        resolve(this.send(method, params));
        tell('endLook()');
      });
      this.#release();
    });
  }

  setInReplay(isInReplay: boolean): void {
    this.#isInReplay = isInReplay;
    this.setPaused(false);
  }

  setPaused(isPaused: boolean): void {
    this.#isPaused = isPaused;
    this.#release();
  }

  /**
   * Node's inspector sends no answer until TCP has acknowledged the last one, which takes 40 ms unless something is
   * sent back. A look has three answers.
   */
  #nudge(): void {
    if (this.#answers.size > 0 && this.#nudgesLeft-- > 0)
      this.#socket.send(JSON.stringify({ id: this.#nextId++, method: 'Runtime.getIsolateId' }));
  }

  #release(): void {
    if (this.#isPaused || !this.#isInReplay) for (const send of this.#held.splice(0)) send();
  }
}
