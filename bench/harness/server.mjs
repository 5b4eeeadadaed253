// One run of the service under one contender.
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { benchFolder, readyLine } from './app.mjs';

const PROBE = ['--require', path.join(benchFolder, 'probes/server.cjs')];
const POLL_MS = 50;
const MOST_POLLS = 200;
/** A tenth of a core. */
const QUIET_US = POLL_MS * 100;

export class Server {
  #process;

  static async start(app, { args, env }, nodeFlags = []) {
    const server = new Server();
    server.#process = app.start([...nodeFlags, ...PROBE, ...args, 'server.js'], { env, ipc: true });
    const [port] = /\d+$/.exec(await readyLine(server.#process));
    server.url = `http://127.0.0.1:${port}/orders`;
    return server;
  }

  async post(order) {
    const headers = { 'content-type': 'application/json' };
    const signal = AbortSignal.timeout(10_000);
    return (await fetch(this.url, { method: 'POST', headers, body: JSON.stringify(order), signal })).text();
  }

  /** Its CPU time and memory once it is quiet, so that work which it put off is counted too. */
  async settledUsage() {
    let usage = await this.#usage();
    for (let poll = 0; poll < MOST_POLLS; poll++) {
      const before = usage;
      await setTimeout(POLL_MS);
      usage = await this.#usage();
      if (usage.cpuUs - before.cpuUs < QUIET_US) break;
    }
    return usage;
  }

  async stop() {
    this.#ask('exit');
    const { exit, stderr } = await this.#process.ended;
    if (exit !== 0) throw new Error(`The server ended with ${exit}:\n${stderr}`);
  }

  async #usage() {
    this.#ask('usage');
    const answer = await Promise.race([once(this.#process.child, 'message'), this.#process.ended]);
    if (!Array.isArray(answer)) throw new Error(`The server ended with ${answer.exit}:\n${answer.stderr}`);
    return answer[0];
  }

  #ask(message) {
    // Sending fails only where the server has died, which its exit status and stderr explain better.
    this.#process.child.send(message, () => {});
  }
}
