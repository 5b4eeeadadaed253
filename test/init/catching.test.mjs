// What the rules that init writes catch, with nothing named.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';

/** Runs init, then the app. Gives the app's run, and what list shows. */
async function caughtIn(files, entry = 'app.js') {
  const project = new Project(files);
  assert.equal((await project.cli(['init'])).exit, 0);
  const run = await project.record([entry]);
  return { project, run, recordings: (await project.json(['list'])).json };
}

const namesOf = (recordings) => recordings.map(({ method, error }) => `${method} ${error?.message ?? ''}`.trim());

const serving = (routes, requests) => `const app = require('express')();
  const pause = require('node:timers/promises').setTimeout;
  ${routes}
  app.use((error, req, res, next) => res.sendStatus(error.status ?? 500));
  const server = app.listen(0, '127.0.0.1', () => require('client')(server, ${JSON.stringify(requests)}));`;

/** Sends each list of paths at once, and the lists in turn. */
const CLIENT = {
  'node_modules/client.js': `module.exports = async (server, batches) => {
    const get = async (path) => (await fetch('http://127.0.0.1:' + server.address().port + path)).text();
    for (const batch of batches) await Promise.all(batch.map(get));
    server.close();
    server.closeAllConnections();
  };`,
};

describe('init', () => {
  it('writes a rule file that check accepts, with a schema that is there, and says what comes next', async () => {
    const project = new Project({ 'src/a.js': 'function f() {}', 'app.js': '[].map(() => 1);' });
    const { stdout } = await project.cli(['init']);
    assert.match(
      stdout,
      /app\.js[\s\S]* list[\s\S]*replay last[\s\S]*replay last[\s\S]*verify --accept[\s\S]*gen-tests/,
    );
    assert.equal(JSON.parse(project.read(JSON.parse(project.read('seam.config.json')).$schema)).type, 'object');
    const { json, exit } = await project.json(['check']);
    assert.deepEqual([json.rules[1].matches.map(({ method }) => method), exit], [['app.js::1', 'src/a.js::f'], 0]);
  });

  it('never overwrites', async () => {
    const project = new Project({ 'seam.config.json': 'mine' });
    const { stderr, exit } = await project.cli(['init']);
    assert.match(stderr, /already exists/);
    assert.deepEqual([project.read('seam.config.json'), exit], ['mine', 2]);
  });
});

describe("init's rules", () => {
  const CRASHES = {
    "a timer's callback": "setTimeout(() => { throw new Error('bug'); });",
    'a listener': "process.stdin.on('end', function () { throw new Error('bug'); }).resume();",
    'an async IIFE': "(async () => { await null; throw new Error('bug'); })();",
    "a queue's handler": "require('queue')(async (job) => { if (job === 40) throw new Error('bug'); });",
  };
  const QUEUE = 'module.exports = async (work) => { for (let job = 0; job < 50; job++) await work(job); };';
  for (const [name, code] of Object.entries(CRASHES)) {
    it(`keep one recording of a crash in ${name}`, async () => {
      const files = { 'app.js': code, 'src/unused.js': '', 'node_modules/queue.js': QUEUE };
      const { project, run, recordings } = await caughtIn(files);
      assert.deepEqual([namesOf(recordings), run.exit], [['app.js::1 bug'], 1]);
      assert.equal((await project.json(['replay', '1'])).json.status, 'same');
    });
  }

  it('keep one recording of each request that fails among many that do not', async () => {
    const routes = `function find(id) { if (id === '7') throw new Error('thrown'); return id; }
      app.get('/a/:id', async (req, res) => { await pause(5); res.json(find(req.params.id)); });
      app.get('/b/:id', async (req, res) => { try { res.json(find(req.params.id)); } catch { res.sendStatus(503); } });`;
    const batch = (name) => Array.from({ length: 30 }, (_, i) => `/${name}/${i}`);
    const { recordings, run } = await caughtIn({ ...CLIENT, 'app.js': serving(routes, [batch('a'), batch('b')]) });
    assert.deepEqual(
      recordings.map(({ method }) => method),
      ['GET /a/7', 'GET /b/7'],
    );
    assert.doesNotMatch(run.stderr, /warning/);
  });

  it('pass over errors that become 4xx, and keep the request whose callback ends the process', async () => {
    const routes = `app.get('/gone', () => { throw Object.assign(new Error('gone'), { status: 404 }); });
      app.get('/late', (req, res) => { setTimeout(() => { throw new Error('bug'); }); });`;
    const { recordings } = await caughtIn({
      ...CLIENT,
      'app.js': serving(routes, [Array(20).fill('/gone'), ['/late']]),
    });
    assert.deepEqual(namesOf(recordings), ['GET /late bug']);
  });

  it('keep the crash that follows a storm of handled errors', async () => {
    const { recordings } = await caughtIn({
      'app.js': `function parse(n) { throw new Error(n < 3000 ? 'handled' : 'bug'); }
        for (let n = 0; n < 3000; n++) try { parse(n); } catch {}
        parse(3000);`,
    });
    assert.ok(recordings.length < 3000);
    assert.deepEqual(namesOf(recordings.slice(-1)), ['app.js::parse bug']);
  });

  const WORK = `const pause = require('node:timers/promises').setImmediate;
    async function work(job) { await pause(); return check(job); }
    function check(job) { if (job === 3) throw new Error('bug'); }`;
  const OUTER_CALLS = {
    'a start-up loop that handles it':
      '(async () => { for (let job = 0; job < 9; job++) await work(job).catch(() => {}); })();',
    'a start-up loop that it ends': '(async () => { await pause(); await Promise.all([1, 2, 3, 4].map(work)); })();',
    'a timer of a start-up function that waits':
      '(async () => { setTimeout(work, 1, 3); await new Promise(() => {}); })();',
    'a callback that does not wait for it': 'setTimeout(() => { work(3); });',
    'a loop that begins late and runs for long': `setTimeout(async () => {
      await require('node:timers/promises').setTimeout(1100);
      try { await work(3); } catch {}
    });`,
  };
  for (const [name, code] of Object.entries(OUTER_CALLS)) {
    it(`keep the job that fails within ${name}, and nothing else`, async () => {
      const { project, recordings } = await caughtIn({ 'app.js': `${WORK}\n${code}` });
      assert.deepEqual(namesOf(recordings), ['app.js::work bug']);
      assert.equal((await project.json(['replay', '1'])).json.status, 'same');
    });
  }

  it('keep only the request where a start-up function that waits has made its handler', async () => {
    const routes = `app.get('/a', async () => { await pause(1); throw new Error('thrown'); });
      app.get('/b', () => { setTimeout(() => { throw new Error('bug'); }); });`;
    const app = `(async () => { ${serving(routes, [['/a'], ['/b']])} await new Promise(() => {}); })();`;
    const { recordings } = await caughtIn({ ...CLIENT, 'app.js': app });
    assert.deepEqual(namesOf(recordings), ['GET /a thrown', 'GET /b bug']);
  });

  it('take the function into which tsx puts a file for no call', async () => {
    const project = new Project({
      'app.ts': "function parse(): void { throw new Error('bug'); }\ntry { parse(); } catch {}",
    });
    await project.cli(['init']);
    await project.record(['--import', 'tsx', 'app.ts']);
    assert.deepEqual(namesOf((await project.json(['list'])).json), ['app.ts::parse bug']);
  });

  it('point to include where the app is a package', async () => {
    const { run } = await caughtIn({ 'node_modules/shop/bin.js': '(() => {})();' }, 'node_modules/shop/bin.js');
    assert.match(run.stderr, /no own code ran.*add "shop" to "include"/);
  });
});
