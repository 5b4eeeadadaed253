import assert from 'node:assert/strict';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { before, it } from 'node:test';
import { DumpStore } from '../../dist/recording/store/dump-store.js';
import { removeUndoably } from '../../dist/recording/store/undo.js';
import { checkout } from '../support/project.mjs';
import { sell, shopProject } from './shop.mjs';
import { Viewer } from './viewer.mjs';

const project = shopProject();
let viewer;

before(async () => {
  await sell(project, ['a1:DE', 'a2:NL', 'a3:DE']);
  viewer = await Viewer.start(project);
});

function request(target, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const answer = async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, text: await text(response) });
    http
      .request(viewer.url, { path: target, agent: false, ...options }, answer)
      .on('error', reject)
      .end(body);
  });
}

const listed = async (of, ...args) => (await of.json(['list', ...args])).json;

it('serves its page at the printed URL, on loopback, under a strict policy', async () => {
  const { status, headers } = await request(`/?token=${viewer.token}`);
  assert.deepEqual([viewer.url.hostname, status, viewer.token.length], ['127.0.0.1', 200, 48]);
  assert.match(headers['content-security-policy'], /^default-src 'none'; script-src 'self';/);
  assert.doesNotMatch(headers['content-security-policy'], /unsafe|\*|https?:/);
  assert.equal(headers['set-cookie'], undefined);
  const web = path.join(checkout, 'dist/viewer/web');
  assert.ok(fs.readdirSync(web).reduce((sum, name) => sum + fs.statSync(path.join(web, name)).size, 0) < 2_000_000);
});

it('answers nothing without its token', async () => {
  const wrong = `${viewer.token.slice(0, -1)}x`;
  for (const target of ['/', '/app.js', '/api/pulse', '/?token=', `/?token=${wrong}`, '/?token=%C3%A9']) {
    const { status, text } = await request(target, { method: target.includes('api') ? 'POST' : 'GET' });
    assert.equal(status, 401, target);
    assert.match(text, /Open the whole URL/);
  }
});

it('refuses a foreign Host or Origin, even with the token', async () => {
  const statusWith = async (headers) =>
    (await request(`/api/pulse?token=${viewer.token}`, { method: 'POST', headers })).status;
  for (const host of ['other.test', `other.test:${viewer.url.port}`, 'localhost.other.test', '127.0.0.1.other.test']) {
    assert.equal(await statusWith({ host }), 403, host);
  }
  for (const origin of ['http://other.test', 'null', 'http://127.0.0.1:1', `${viewer.url.origin}.other.test`]) {
    assert.equal(await statusWith({ origin }), 403, origin);
  }
  assert.equal(await statusWith({ origin: viewer.url.origin }), 200);
  assert.equal(await statusWith({ host: 'localhost:8000', origin: 'http://localhost:8000' }), 200);
});

it('serves no file but its own, and outlives bad input', async () => {
  const token = `?token=${viewer.token}`;
  for (const target of ['/../../package.json', '/%2e%2e/server/server.js', '/api/constructor', '//']) {
    assert.equal((await request(target + token, { method: 'POST' })).status, 404, target);
  }
  assert.equal((await request(`/api/remove${token}`)).status, 405);
  for (const body of ['{', '[]', '{}', '{"choice":{"ids":7}}']) {
    assert.equal((await request(`/api/remove${token}`, { method: 'POST', body })).status, 400, body);
  }
  const [id] = await viewer.ids();
  assert.equal(await viewer.ask('source', { id, file: 'seam.config.json' }), null);
  await assert.rejects(viewer.ask('annotate', { choice: { ids: [id] }, change: { addTags: [1] } }), /must be text/);
  assert.equal((await viewer.ask('pulse')).total, 3);
});

it('explains a bad port or path', async () => {
  const cases = [
    [['--port', viewer.url.port], /cannot listen on port \d+: it is in use/],
    [['--port', '70000'], /a port is a number from 0 to 65535/],
    [['--port', 'x'], /--port takes a port number/],
    [['nowhere'], /cannot read nowhere/],
  ];
  await Promise.all(
    cases.map(async ([args, expected]) => {
      const { exit, stderr } = await project.cli(['view', ...args]);
      assert.equal(exit, 2);
      assert.match(stderr, expected);
      assert.doesNotMatch(stderr, /\n\s+at /);
    }),
  );
});

it('deletes at once, and undoes it byte for byte, even where the dump went with its last recording', async () => {
  const own = shopProject();
  fs.cpSync(project.path('.seam'), own.path('.seam'), { recursive: true });
  const dump = own.path(`.seam/${fs.readdirSync(own.path('.seam')).find((name) => name.endsWith('.seam'))}`);
  const bytes = fs.readFileSync(dump);
  const single = await Viewer.start(own, [dump, '--json']);
  const [newest, ...others] = await single.ids();
  await single.ask('annotate', { choice: { ids: [newest] }, change: { name: 'kept', addTags: ['x'] } });
  const first = await single.ask('remove', { choice: { ids: [newest] } });
  const second = await single.ask('remove', { choice: { ids: others } });
  assert.deepEqual([fs.existsSync(dump), (await single.ask('pulse')).problems, await single.ids()], [false, [], []]);
  await single.ask('undo', second);
  await single.ask('undo', first);
  assert.deepEqual(fs.readFileSync(dump), bytes);
  await assert.rejects(single.ask('undo', first), /no longer be undone/);

  await single.ask('remove', { choice: { ids: others } });
  await single.end('SIGKILL');
  assert.deepEqual(
    (await listed(own)).map(({ id, name, tags }) => [id, name, tags]),
    [[newest, 'kept', ['x']]],
  );
});

it('deletes nothing where it cannot delete all', async () => {
  const own = shopProject();
  for (const order of ['a1:DE', 'a2:DE']) await sell(own, [order]);
  const store = new DumpStore(own.path('.seam'));
  const [one, two] = (await store.list()).entries;
  const stale = { ...two, summary: { ...two.summary, id: 'another' } };
  await assert.rejects(removeUndoably(store, [one, stale]), /it has changed since it was listed/);
  assert.equal((await listed(own)).length, 2);
});

it("runs the dump's source only under --as-recorded", async () => {
  const own = shopProject();
  own.edit('shop.js', 'this.#sales++;', "this.#sales++; console.log('the recorded source ran');");
  await sell(own, ['a1:DE']);
  fs.rmSync(own.path('shop.js'));
  const [plain, trusting] = await Promise.all([Viewer.start(own), Viewer.start(own, ['--as-recorded'])]);
  const [id] = await plain.ids();
  assert.match(await plain.ask('source', { id, file: 'shop.js' }), /the recorded source ran/);
  const { replayed } = await plain.ask('travel', { id, asRecorded: true });
  assert.deepEqual([replayed.status, replayed.differences[0].kind, replayed.output], ['different', 'source', '']);
  const { status, output } = await trusting.ask('replay', { id });
  assert.deepEqual([status, output], ['same', 'the recorded source ran\n']);
});

it('ends cleanly on Ctrl+C, while a debugger is awaited', { skip: process.platform === 'win32' }, async () => {
  await viewer.ask('debug', { id: (await viewer.ids())[0] });
  assert.equal(await viewer.end(), 0);
});
