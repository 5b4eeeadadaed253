import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { WebSocket } from 'ws';
import { parseAddress } from '../../dist/replay/debugger/address.js';
import { recorded } from '../process/recorded.mjs';
import { RunningCommand } from '../process/running.mjs';

const options = { timeout: 120_000 };
const project = await recorded('function next(n) {\n  return n + 1;\n}', 'next', [[1]]);

async function get(url, route, headers) {
  const [response] = await once(http.get(`http://${new URL(url).host}${route}`, { headers, agent: false }), 'response');
  return { status: response.statusCode, body: await text(response) };
}

const waiting = (t) => new RunningCommand(t, project, ['replay', '1', '--inspect-brk=0']).debuggerUrl();

test('the port tells of its target as Node does', options, async (t) => {
  const url = await waiting(t);
  assert.match(url, /^ws:\/\/127\.0\.0\.1:\d+\/[\da-f-]{36}$/);
  for (const route of ['/json', '/json/list']) {
    const targets = JSON.parse((await get(url, route)).body);
    assert.deepEqual(
      targets.map(({ type, webSocketDebuggerUrl }) => [type, webSocketDebuggerUrl]),
      [['node', url]],
    );
  }
  assert.equal(JSON.parse((await get(url, '/json/version')).body).Browser, `node.js/${process.version}`);
});

test('a foreign Host header, or a wrong id, is refused', options, async (t) => {
  const url = await waiting(t);
  const headers = { host: 'rebound.invalid' };
  assert.equal((await get(url, '/json/list', headers)).status, 400);
  assert.equal((await get(url, '/json/list', { host: 'localhost:1' })).status, 200);
  await assert.rejects(once(new WebSocket(url, { headers }), 'open'), /400/);
  await assert.rejects(once(new WebSocket(`${url}0`), 'open'), /400/);
});

test('a port that is taken is bad usage', options, async (t) => {
  const server = net.createServer().listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  const { port } = server.address();
  const { stderr, exit } = await project.cli(['replay', '1', `--inspect-brk=${port}`]);
  assert.equal(stderr, `seam-agent: the debugger cannot listen on 127.0.0.1:${port}: address already in use\n`);
  assert.equal(exit, 2);
});

test('--inspect goes on when no client comes', options, async () => {
  const { json, exit } = await project.json(['replay', '1', '--inspect=0']);
  assert.deepEqual([json.status, exit], ['same', 0]);
});

test('an address is read as Node reads it', () => {
  assert.deepEqual(['9230', 'localhost:1', '[::1]:2', 'localhost', '', 'a:b', '70000'].map(parseAddress), [
    { host: '127.0.0.1', port: 9230 },
    { host: 'localhost', port: 1 },
    { host: '::1', port: 2 },
    { host: 'localhost', port: undefined },
    undefined,
    undefined,
    undefined,
  ]);
});
