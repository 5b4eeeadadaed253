import assert from 'node:assert/strict';
import { RunningCommand } from '../process/running.mjs';
import { Project } from '../support/project.mjs';
import { Client } from './client.mjs';

export async function attached(t, project, args) {
  const command = new RunningCommand(t, project, ['replay', ...args]);
  return { command, client: await Client.attach(await command.debuggerUrl()) };
}

/** A recorded request that holds handles, an own class with an outside parent, and a partly recorded Map. */
export async function recordedService() {
  const project = new Project({
    'seam.config.json': { rules: [{ route: 'GET /price' }] },
    'app.js': `const { EventEmitter } = require('node:events');
const http = require('node:http');
const prices = new Map(Array.from({ length: 5000 }, (_, i) => [\`room-\${i}\`, i]));
const FEES = { cleaning: 5 };
let served = 0;
class Till extends EventEmitter {
  #total = 0;
  add(amount) {
    this.#total += amount;
    return this.#total;
  }
}
const till = new Till();
async function quote(room) {
  const res = await fetch('data:application/json,{"tax":2}');
  const base = prices.get(room);
  if (!res.ok) return FEES.cleaning;
  const { tax } = await res.json();
  return till.add(base + tax);
}
const server = http.createServer(async (req, response) => {
  served++;
  const both = { req, served };
  const price = await quote(req.headers['x-room']);
  response.end(\`\${both.served} \${req.method} \${price}\`);
});
server.listen(0, '127.0.0.1', () => {
  const options = { port: server.address().port, path: '/price', headers: { 'x-room': 'room-7' }, agent: false };
  http.get({ ...options, host: '127.0.0.1' }, (answer) => answer.resume().on('end', () => server.close()));
});`,
  });
  const { exit, stderr } = await project.record(['app.js']);
  assert.equal(exit, 0, stderr);
  return project;
}
