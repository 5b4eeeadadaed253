import assert from 'node:assert/strict';
import fs from 'node:fs';
import net from 'node:net';
import { describe, it } from 'node:test';
import { routeTest } from '../../dist/agent/rules/route.js';
import { Project } from '../support/project.mjs';
import { until } from '../support/running-app.mjs';
import { PACKAGES } from './apps.mjs';
import { recordingsOf, serving } from './server.mjs';

const APP = `const express = require('express');
  const { gzipSync } = require('node:zlib');
  const db = require('db');
  const app = express().use(express.json());
  let audited = 0;
  function deep(n) { return n * 2; }
  app.get('/status/:code', (req, res) => res.sendStatus(Number(req.params.code)));
  app.get('/throws', () => { throw new RangeError('thrown'); });
  app.get('/passes', (req, res, next) => next(new SyntaxError('passed on')));
  app.get('/deep', (req, res) => res.json(deep(4)));
  app.get('/zipped', (req, res) => res.set('content-encoding', 'gzip').end(gzipSync('héllo')));
  app.get('/stream', async (req, res) => { res.write('é,'); await db.find(1); res.write(Buffer.from([0, 255])); res.end('end'); });
  app.get('/after', async (req, res) => { res.end(); await db.find(1); audited++; throw new EvalError('late'); });
  app.get('/hangs', (req, res) => {});
  app.get('/events', (req, res) => { res.write('data: 1'); });
  app.post('/echo', (req, res) => res.cookie('sid', ['c00', 'k1e-9f8e7d6c5b4a'].join('')).json(req.body));
  app.use((error, req, res, next) => res.headersSent || res.status(500).send(error.stack));
  require('listen').listen(require('node:http').createServer(app));`;

const projectWith = (rules, more) =>
  new Project({ ...PACKAGES, 'app.js': APP, 'seam.config.json': { rules, ...more } });
const get = async (url, paths, options) => {
  const texts = [];
  for (const path of paths) texts.push(await (await fetch(url + path, options)).text());
  return texts;
};
const kept = (project) => recordingsOf(project).map(({ summary }) => `${summary.http.url} ${summary.http.status}`);
const post = (body) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

for (const [route, fitting, others] of [
  [
    'POST /orders/:id',
    ['POST /orders/7', 'POST /Orders/7/?a=/b', 'POST http://shop/orders/7'],
    ['GET /orders/7', 'POST /orders', 'POST /orders/7/x'],
  ],
  ['/api/**', ['GET /api', 'PUT /api/a/b'], ['GET /apix']],
  ['get,HEAD /files/*.{js,css}', ['GET /files/a.js', 'HEAD /files/a.b.css'], ['GET /files/a/b.js', 'GET /files/ajs']],
  ['* /users/{id}/:tab?', ['GET /users/1', 'GET /users/1/posts'], ['GET /users']],
  ['GET /a/*/c', ['GET /a/b/c'], ['GET /a/b/b/c']],
  ['GET /café/*', ['GET /caf%C3%A9/a/b'], ['GET /caf%/a']],
  ['GET /', ['GET /', 'GET /?a'], ['GET /a']],
  ['*', ['GET /', 'DELETE /a/b'], []],
]) {
  it(`the route "${route}" fits what it names, and nothing else`, () => {
    assert.deepEqual(
      [...fitting, ...others].filter((request) => routeTest(route)(...request.split(' '))),
      fitting,
    );
  });
}

describe('a route rule', { concurrency: 2 }, () => {
  it('writes its window at a status, and leaves out excluded routes', async () => {
    const project = projectWith([{ route: '/**', excludeRoutes: ['/status/503'], status: ['5xx', 418], history: -2 }]);
    await serving(project, async (url) => {
      for (const code of [200, 201, 502, 503, 418, 404]) {
        await get(url, [`/status/${code}`]);
        if (code === 502) await until(() => fs.existsSync(project.path('.seam')));
      }
    });
    assert.deepEqual(kept(project), ['/status/201 201', '/status/502 502', '/status/418 418']);
    assert.equal(recordingsOf(project)[0].summary.method, 'GET /status/201');
  });

  it('matches an exception that a handler throws, passes on, or throws after it has answered', async () => {
    const project = projectWith([{ route: 'GET /*', exception: '*' }]);
    await serving(project, async (url) => {
      await get(url, ['/status/500', '/throws', '/passes', '/after']);
      await until(() => fs.existsSync(project.path('.seam')) && kept(project).length === 3);
    });
    const { json } = await project.json(['list']);
    assert.deepEqual(
      json.map(({ outcome, error }) => `${outcome} ${error.name}`),
      ['threw RangeError', 'returned SyntaxError', 'threw EvalError'],
    );
    assert.equal((await project.cli(['verify'])).exit, 0);
    project.edit('app.js', "() => { throw new RangeError('thrown'); }", "(req, res) => res.send('mended')");
    assert.match(
      (await project.cli(['replay', '1'])).stdout,
      /The failure is gone.*\n.*no longer throws RangeError: thrown/,
    );
  });

  it('keeps to depth and when, and gives way to no function rule with additivity', async () => {
    const rules = [
      { route: '/deep', depth: 1, when: { 'req.headers.x-trace': 'on' } },
      { method: 'app.js::deep', additivity: true },
    ];
    const project = projectWith(rules);
    await serving(project, async (url) => {
      await get(url, ['/deep'], { headers: { 'x-trace': 'on' } });
      await get(url, ['/deep']);
    });
    project.edit('app.js', 'n * 2', 'n * 3');
    const { json } = await project.json(['replay', '--all']);
    assert.deepEqual(
      json.map(({ method, status }) => `${method} ${status}`),
      ['GET /deep same', 'app.js::deep different', 'app.js::deep different'],
    );
  });

  it('stores bodies as they were meant, masked and within the limit, and changes no answer or stack', async () => {
    const project = projectWith([{ route: '/**', history: 100 }], { limits: { recordingBytes: 200_000 } });
    const answers = [];
    const ask = async (url) => {
      const texts = await get(url, ['/zipped', '/stream', '/throws', '/nowhere']);
      await get(url, ['/echo?token=q9x7k2m4p8w1z5r3'], post({ password: 'hunter2-hunter2' }));
      await get(url, ['/echo'], post({ text: 'x'.repeat(60_000) }));
      answers.push(texts.map((text) => text.replace(/(app.js:\d+):\d+/, '$1')));
    };
    await serving(project, ask);
    await serving(project, ask, []);
    assert.deepEqual(answers[0], answers[1]);
    const [zipped, stream, , , , large] = recordingsOf(project).map(({ exchange }) => exchange);
    assert.deepEqual(Buffer.from(zipped.response.body), Buffer.from('héllo'));
    assert.deepEqual(
      Buffer.from(stream.response.body),
      Buffer.concat([Buffer.from('é,'), Buffer.from([0, 255]), Buffer.from('end')]),
    );
    assert.deepEqual(
      [large.request.body.length, large.response.cut],
      [50_000, 'it is larger than a quarter of limits.recordingBytes (50000 bytes)'],
    );
    const dump = fs.readdirSync(project.path('.seam')).find((name) => name.endsWith('.seam'));
    assert.doesNotMatch(project.read(`.seam/${dump}`), /hunter2|q9x7k2m4|c00k1e/);
    const { json } = await project.json(['verify', '--route', 'GET /**']);
    assert.deepEqual([json.passed, json.failed, json.skipped], [3, 0, 1]);
    assert.match(
      (await project.json(['replay', '4'])).json.differences[0].message,
      /^No own code ran for this request/,
    );
    assert.match(
      (await project.cli(['show', '1'])).stdout,
      /Request\n {2}GET \/zipped\n[\s\S]*Response\n {2}200\n[\s\S]*\n {2}héllo\n/,
    );
  });

  it('lets go of a stream that outlasts limits.durationMs', async () => {
    const project = projectWith([{ route: '/events' }], { limits: { durationMs: 300 } });
    await serving(project, async (url) => {
      const response = await fetch(`${url}/events`);
      await until(() => fs.existsSync(project.path('.seam')) && kept(project).length === 1);
      await response.body.cancel();
    });
    const [{ summary, exchange }] = recordingsOf(project);
    assert.deepEqual([summary.outcome, summary.cut], ['unfinished', 'it ran past limits.durationMs (300)']);
    assert.equal(exchange.response.cut, 'the recording ended before all of it had passed');
  });

  it('ends when the client leaves', async () => {
    const project = projectWith([{ route: '/hangs' }]);
    await serving(project, async (url) => {
      net.connect(new URL(url).port, '127.0.0.1').end('GET /hangs HTTP/1.1\r\nHost: shop\r\n\r\n').resume();
      await until(() => fs.existsSync(project.path('.seam')));
    });
    assert.deepEqual(kept(project), ['/hangs undefined']);
    assert.equal((await project.cli(['replay', '1'])).exit, 0);
  });

  it('says which requests there were, where none fitted', async () => {
    const stderr = await serving(projectWith([{ route: 'GET /throw' }]), (url) => get(url, ['/throws']));
    assert.match(stderr, /the rule GET \/throw matched nothing: no request fitted it. Nearest: GET \/throws\n/);
  });

  it('is checked as the rule file is', async () => {
    const rules = [
      { route: 'GET orders' },
      { route: '/a', method: 'POST' },
      { method: 'a.js::b', status: 500 },
      { route: '/a', status: 'bad' },
      {},
    ];
    const { json } = await projectWith(rules).json(['check']);
    assert.deepEqual(
      json.mistakes.map((mistake) => mistake.replace(/^.*?:\d+:\d+: /, '')),
      [
        '"GET orders" is not a route: did you mean "GET /orders"?',
        'a rule has method or route, not both: write "route": "POST /a"',
        'status needs route, such as "route": "/**"',
        '"bad" is not a status: write 500, "5xx", "400-499" or ">=400"',
        'method is missing: add "method": "src/orders.js::checkout", or "route": "POST /orders/:id"',
      ],
    );
    const { stdout, exit } = await projectWith([{ route: '/a', status: '>=400' }]).cli(['check']);
    assert.deepEqual(
      [stdout.split('\n')[2], exit],
      ['/a matches requests, on any server of node:http or node:https.', 0],
    );
  });
});
