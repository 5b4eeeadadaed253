import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { startMock } from 'seam-agent/mock';
import { Project } from '../support/project.mjs';
import { runMock, serve, stopAll } from './support.mjs';

after(stopAll);

const routes = (body) => `{ routes: { 'GET /a': { body: ${body} } } }`;

for (const [name, wrap] of Object.entries({
  'seam.mock.js': (body) => `module.exports = ${routes(body)};`,
  'seam.mock.mjs': (body) => `export default ${routes(body)};`,
  'seam.mock.json': (body) => routes(body).replace(/'?(routes|GET \/a|body)'?/g, '"$1"'),
})) {
  test(`${name} is reloaded on save, and a bad edit keeps the old rules`, async () => {
    const mock = await runMock(new Project({ [name]: wrap('"one"') }));
    await mock.saved({ [name]: wrap('"two"') });
    assert.equal((await mock.ask('/a')).text, 'two');
    assert.match(await mock.saved({ [name]: `\n${wrap('"three" "')}` }, /old rules stay/), /seam\.mock\.\w+:2: /);
    assert.match(
      await mock.saved({ [name]: wrap('1, "staus": 1') }, /old rules stay/),
      /"staus": did you mean "status"/,
    );
    await mock.saved({ [name]: '' }, /is empty/);
    assert.equal((await mock.ask('/a')).text, 'two');
    await mock.saved({ [name]: wrap('"four"') });
    assert.equal((await mock.ask('/a')).text, 'four');
  });
}

test('the files that a mock file loads are followed too', async () => {
  const project = new Project({
    'package.json': { type: 'module' },
    'seam.mock.js': `import a from './a.js'; import b from './b.cjs'; export const routes = { '/a': a, '/b': b };`,
    'a.js': 'export default "a1";',
    'b.cjs': 'module.exports = require("./c.json").text;',
    'c.json': { text: 'b1' },
  });
  const mock = await runMock(project);
  await mock.saved({ 'a.js': 'export default "a2";' });
  await mock.saved({ 'c.json': { text: 'b2' } });
  assert.deepEqual([(await mock.ask('/a')).text, (await mock.ask('/b')).text], ['a2', 'b2']);
});

test('a mock file may appear later, list its rules, and stand beside seam.mock.json', async () => {
  const mock = await runMock(new Project(), ['--json']);
  assert.deepEqual(JSON.parse(mock.lines[0]).files, []);
  await mock.saved({ 'seam.mock.json': { routes: { '/a': 'json', '/b': 'json' } } });
  const list = `[{ route: /^\\/a$/, method: 'get', body: 'script' }, { match: (req) => req.query.x, body: 'x' }]`;
  assert.match(await mock.saved({ 'seam.mock.cjs': `module.exports = { port: 1, routes: ${list} }` }), /overlap/);
  const texts = await Promise.all(['/a', '/b', '/b?x=1'].map(async (path) => (await mock.ask(path)).text));
  assert.deepEqual(texts, ['script', 'json', 'x']);
});

test('a mistake at the start gives status 2 and its cause, without a stack', async () => {
  const taken = await serve();
  const project = new Project({ 'bad.cjs': 'module.exports = {\n  routes: missing };' });
  const cases = [
    [['--config', 'bad.cjs'], /bad\.cjs:2: missing is not defined/],
    [['--port', String(taken.port)], /port \d+ is in use/],
    [['--from', 'nowhere'], /cannot read .*nowhere/],
    [['--record'], /add --proxy URL/],
    [['--cert', 'a.pem'], /both --cert and --key/],
  ];
  for (const [args, expected] of cases) {
    const { exit, stderr } = await project.cli(['mock', ...args]);
    assert.match(stderr, expected);
    assert.doesNotMatch(stderr, /\n\s+at /);
    assert.equal(exit, 2);
  }
});

test('a wrong setting is named with its mend', async () => {
  const { root: cwd } = new Project({ 'api.yaml': 'a: 1' });
  const cases = [
    [{ 'GET /a': {} }, /routes go under "routes"/],
    [{ routes: { 'GET /a': { id: 1 } } }, /data to send goes under "body"/],
    [{ routes: { 'GET /a': { status: 'ok' } } }, /"status" takes a number/],
    [{ routes: { 'GTE /a': {} } }, /unknown method GTE/],
    [{ routes: { users: {} } }, /has no path/],
    [{ routes: { '/a': { headers: { a: 'b\nc' } } } }, /valid headers/],
    [{ proxy: 'localhost:3000' }, /takes a URL such as/],
    [{ port: 70_000 }, /from 0 to 65535/],
    [{ config: 'absent.js' }, /cannot read .*absent\.js/],
    [{ openapi: 'api.yaml' }, /not an OpenAPI or Swagger document/],
    [{ https: { cert: 'api.yaml', key: 'api.yaml' } }, /not a certificate/],
    [{ forward: { clients: ['nobody'] } }, /not an address/],
  ];
  for (const [options, expected] of cases) await assert.rejects(startMock({ cwd, port: 0, ...options }), expected);
});
