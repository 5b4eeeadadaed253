import { once } from 'node:events';
import { WebSocket } from 'ws';

/** A client of the inspector's protocol, as an editor is one. */
export class Client {
  #socket;
  #nextId = 1;
  #answers = new Map();
  #pauses = [];
  #wake = () => {};
  #isClosed = false;
  scripts = new Map();
  /** What the debugger's console has shown, one list of values a line. */
  logged = [];

  static async attach(url) {
    const client = new Client(new WebSocket(url));
    await once(client.#socket, 'open');
    await client.send('Runtime.enable');
    await client.send('Debugger.enable');
    return client;
  }

  constructor(socket) {
    this.#socket = socket;
    socket.on('message', (data) => {
      const { id, method, params, ...answer } = JSON.parse(data);
      this.#answers.get(id)?.(answer);
      if (method === 'Debugger.scriptParsed') this.scripts.set(params.scriptId, params);
      if (method === 'Runtime.consoleAPICalled')
        this.logged.push(params.args.map((arg) => arg.value ?? arg.description));
      if (method === 'Debugger.paused') this.#pauses.push(params);
      this.#wake();
    });
    socket.on('close', () => {
      this.#isClosed = true;
      for (const answer of this.#answers.values()) answer({ error: { message: 'the connection closed' } });
      this.#wake();
    });
  }

  async send(method, params) {
    const id = this.#nextId++;
    this.#socket.send(JSON.stringify({ id, method, params }));
    const { result, error } = await new Promise((resolve) => this.#answers.set(id, resolve));
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  /** The next pause, with its line counted from 1, or undefined once the command has hung up. */
  async pause() {
    while (this.#pauses.length === 0 && !this.#isClosed) {
      await new Promise((resolve) => {
        this.#wake = resolve;
      });
    }
    const pause = this.#pauses.shift();
    if (!pause) return undefined;
    const [{ location, callFrameId, functionName }] = pause.callFrames;
    const evaluate = async (expression) =>
      (await this.send('Debugger.evaluateOnCallFrame', { callFrameId, expression, returnByValue: true })).result.value;
    /** As a console shows it. An error is its first line. */
    const show = async (expression, more) => {
      const params = { callFrameId, expression, generatePreview: true, ...more };
      const { result, exceptionDetails } = await this.send('Debugger.evaluateOnCallFrame', params);
      return exceptionDetails ? result.description.split('\n')[0] : result;
    };
    const { url } = this.scripts.get(location.scriptId);
    return { ...pause, url, line: location.lineNumber + 1, functionName, evaluate, show };
  }

  /** Expands an object, as the Scope pane does, and gives its properties by name. */
  async expand({ objectId }) {
    await this.send('Runtime.getProperties', { objectId, accessorPropertiesOnly: true, generatePreview: true });
    const { result } = await this.send('Runtime.getProperties', {
      objectId,
      ownProperties: true,
      generatePreview: true,
    });
    return Object.fromEntries(result.map(({ name, value }) => [name, value]));
  }

  /** Sends `resume`, `stepInto` or the like, and gives the next pause. */
  async go(how) {
    await this.send(`Debugger.${how}`);
    return this.pause();
  }

  async run() {
    await this.send('Runtime.runIfWaitingForDebugger');
    return this.pause();
  }

  detach() {
    this.#socket.close();
  }
}
