import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { PACKAGES } from './support.mjs';

const APP = `const db = require('db');
async function subject() {
  const user = await db.one('select none');
  return user.name;
}
subject().catch(() => {});`;

async function fixed(code) {
  const project = new Project({
    ...PACKAGES,
    'app.js': APP,
    'seam.config.json': { rules: [{ method: 'app.js::subject', exception: '*' }] },
  });
  await project.record(['app.js']);
  project.edit('app.js', 'return user.name;', code);
  return project;
}

const NEW_QUERY =
  "const { rows } = await db.query('select guest'); return [(user ?? rows[0]).name, rows[0].since.getUTCFullYear()];";

describe('--answers', () => {
  it('may ask a real server, and its answers are kept by --accept', async () => {
    const project = await fixed(NEW_QUERY);
    project.write({
      'answers.mjs': `import http from 'node:http'; import { once } from 'node:events';
        export default { async 'db.query'(sql) {
          const server = http.createServer((req, res) => setTimeout(() => res.end(req.url.slice(1)), 5)).listen(0, '127.0.0.1');
          await once(server, 'listening');
          const name = await (await fetch('http://127.0.0.1:' + server.address().port + '/' + sql.split(' ')[1])).text();
          return { rows: [{ name, since: new Date(0) }] };
        } };`,
    });
    const { json } = await project.json(['replay', '1', '--answers', 'answers.mjs']);
    assert.deepEqual(
      [json.failure, json.value, json.assumed],
      [
        'gone',
        ['guest', 1970],
        [{ kind: 'answer', text: "db.query('select guest')", where: { file: 'app.js', line: 4 } }],
      ],
    );
    assert.equal((await project.cli(['verify', '--accept'])).exit, 1, 'without an answer there is nothing to accept');
    assert.equal((await project.cli(['verify', '--accept', '--answers', 'answers.mjs'])).exit, 0);
    fs.rmSync(project.path('answers.mjs'));
    assert.equal((await project.cli(['verify'])).exit, 0);
    project.edit('app.js', 'select guest', 'select admin');
    assert.equal((await project.cli(['verify'])).exit, 1);
  });

  it('starts from the file that the report prints, also for a callback', async () => {
    const project = await fixed("return new Promise((resolve) => db.run('x', (error, rows) => resolve(rows.length)));");
    const { answersFile } = (await project.json(['replay', '1'])).json;
    project.write({
      'answers.cjs': answersFile.replace('callback(null, undefined)', 'setTimeout(callback, 5, null, [1, 2])'),
    });
    assert.equal((await project.json(['replay', '1', '--answers', 'answers.cjs'])).json.value, 2);
    await project.cli(['verify', '--accept', '--answers', 'answers.cjs']);
    assert.equal((await project.cli(['verify'])).exit, 0);
  });

  it('says what is wrong with the file', async () => {
    const project = await fixed(NEW_QUERY);
    project.write({ 'broken.cjs': 'module.exports = {', 'data.cjs': "module.exports = { 'db.query': { rows: [] } };" });
    const said = async (file) => Object.values(await project.cli(['replay', '1', '--answers', file])).join();
    assert.match(await said('missing.cjs'), /cannot read missing.cjs/);
    assert.match(await said('broken.cjs'), /cannot load the answers in .*broken.cjs: Unexpected end/);
    assert.match(await said('data.cjs'), /"db.query" is no function/);
  });
});

describe('an accepted fix', () => {
  it('is held to all that it assumed, and fails once the bug is back', async () => {
    const project = await fixed("await db.query('insert', [crypto.randomUUID(), new Date()]); return user?.name;");
    assert.equal((await project.cli(['verify'])).exit, 1);
    await project.cli(['verify', '--accept']);
    assert.equal((await project.cli(['verify'])).exit, 0);
    project.edit('app.js', "'insert'", "'delete'");
    assert.equal((await project.cli(['verify'])).exit, 1);
    project.write({ 'app.js': APP });
    assert.equal((await project.cli(['verify'])).exit, 1);
  });
});

describe('a package that runs for a fix', () => {
  it('touches nothing, as it loads, when it is called, or later', async () => {
    const project = await fixed(
      "require('eager').go(); db.write('by-call'); require('late').go(); require('shell').go(); return 1;",
    );
    project.write({
      'node_modules/eager/index.js': "require('node:fs').writeFileSync('by-load', ''); exports.go = () => {};",
      'node_modules/late/index.js':
        "exports.go = async () => { await null; require('node:fs').writeFileSync('by-promise', ''); };",
      'node_modules/shell/index.js':
        "exports.go = () => { try { require('node:child_process').execSync('echo > by-child'); } catch {} };",
    });
    const { json } = await project.json(['replay', '1']);
    assert.deepEqual([json.failure, json.assumed.map(({ kind }) => kind)], ['gone', ['call', 'call', 'call', 'call']]);
    assert.deepEqual(
      fs.readdirSync(project.root).filter((name) => name.startsWith('by-')),
      [],
    );
  });
});

it('a fix is seen in a file that has been renamed', async () => {
  const text = `// ${'Prices an order for the till, with its coupon. '.repeat(8)}\nexports.subject = (order) => order.coupon.percent;`;
  const project = new Project({
    'till.js': text,
    'app.js': "try { require('./till.js').subject({}); } catch {}",
    'seam.config.json': { rules: [{ method: 'till.js::subject', exception: '*' }] },
  });
  await project.record(['app.js']);
  fs.rmSync(project.path('till.js'));
  project.write({ 'src/prices.js': text.replace('coupon.percent', 'coupon?.percent') });
  const { json } = await project.json(['replay', '1']);
  assert.deepEqual([json.failure, json.notes], ['gone', ['till.js is gone, and src/prices.js is taken for it.']]);
});
