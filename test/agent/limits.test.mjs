import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { Project } from '../support/project.mjs';

const prelude = `
  function step(n, load) { if (load[0] === 'never') return; throw new Error(n); }
  function calls(count, load = () => '') { for (let n = 1; n <= count; n++) try { step(n, load(n)); } catch {} }
  const text = (size) => (n) => [Buffer.alloc(size, 'word ' + n + ' ').toString()];
`;
const projectOf = (code, rule, limits) =>
  new Project({
    'seam.config.json': { rules: [{ method: 'app.cjs::step', ...rule }], limits },
    'app.cjs': prelude + code,
  });
const numbersIn = async (project) => (await project.json(['list'])).json.map(({ error }) => Number(error.message));
const dumpsOf = (project) => fs.readdirSync(project.path('.seam')).filter((name) => /Z-\d+-0-\d+\.seam$/.test(name));
const bytesOf = (project) =>
  dumpsOf(project).reduce((sum, name) => sum + fs.statSync(project.path(`.seam/${name}`)).size, 0);

describe('limits', { concurrency: 2 }, () => {
  test('a window keeps its newest calls within memoryBytes', async () => {
    const code = 'calls(1000, text(100_000)); gc(); console.log(process.memoryUsage().heapUsed);';
    const project = projectOf(code, { history: -1000 }, { memoryBytes: 4e6 });
    const { stdout, stderr } = await project.record(['--expose-gc', 'app.cjs']);
    assert.ok(Number(stdout) < 30e6, `${stdout} bytes are in use`);
    assert.equal(stderr.match(/has lost the oldest calls of a window, to keep within limits.memoryBytes/g).length, 1);
    const numbers = await numbersIn(project);
    assert.ok(numbers.length > 2 && numbers.length < 40, `${numbers.length} were kept`);
    assert.equal(numbers.at(-1), 1000);
  });

  test('calls that would outgrow memoryBytes while they wait are written at once', async () => {
    const code = `calls(5, text(100_000)); process.kill(process.pid, 'SIGKILL');`;
    const project = projectOf(code, {}, { memoryBytes: 50_000 });
    await project.record(['app.cjs']);
    assert.deepEqual(await numbersIn(project), [1, 2, 3, 4, 5]);
  });

  test('processes that share a folder keep it within diskBytes, and delete only their own dumps', async () => {
    const project = projectOf('calls(300, text(2000));', { history: 1e9 }, { diskBytes: 200_000 });
    await project.record(['app.cjs']);
    const foreign = {
      '.seam/notes.seam': 'mine',
      '.seam/20200101T000000000Z-1-1-1.seam': 'x'.repeat(300_000),
      '.seam/20200101T000000000Z-1-1-2.seam/inner': 'mine',
      '.seam/the-bug.seam': fs.readFileSync(project.path(`.seam/${dumpsOf(project)[0]}`)),
    };
    project.write(foreign);
    const runs = await Promise.all([1, 2, 3].map(() => project.record(['app.cjs'])));
    assert.ok(bytesOf(project) <= 200_000 && bytesOf(project) > 100_000, `${bytesOf(project)} bytes`);
    assert.deepEqual(
      Object.keys(foreign).filter((name) => !fs.existsSync(project.path(name))),
      [],
    );
    assert.equal((await numbersIn(project)).at(-1), 300);
    for (const { stderr } of runs) assert.ok(stderr.split('\n').length < 15, stderr);
  });

  test('a recording that is larger than diskBytes is dropped alone', async () => {
    const project = projectOf('calls(3, (n) => text(n === 2 ? 50_000 : 10)(n));', {}, { diskBytes: 20_000 });
    assert.match(
      (await project.record(['app.cjs'])).stderr,
      /dropped: with its source, it is larger than limits.diskBytes/,
    );
    assert.deepEqual(await numbersIn(project), [1, 3]);
  });

  test('a storm of exceptions leaves its first failures, a count of the rest, and three lines in the log', async () => {
    const project = projectOf('calls(10_000);', { history: -10, exception: '*' });
    const { stderr } = await project.record(['app.cjs']);
    const numbers = await numbersIn(project);
    assert.deepEqual(
      numbers.slice(0, 1000),
      Array.from({ length: 1000 }, (_, i) => i + 1),
    );
    const [, kept, dropped] = /kept (\d+) calls, and dropped (\d+) in a storm/.exec(stderr).map(Number);
    assert.deepEqual([kept, dropped > 8000, stderr.trim().split('\n').length], [numbers.length, true, 3]);
  });

  test('a storm does not have its first failures pruned', async () => {
    const project = projectOf('calls(2000, text(2000));', { history: -10, exception: '*' }, { diskBytes: 200_000 });
    await project.record(['app.cjs']);
    assert.equal((await numbersIn(project))[0], 1);
  });

  test('a rule that keeps every call loses none', async () => {
    const project = projectOf('calls(3000);', { history: 1e9, exception: '*' });
    await project.record(['app.cjs']);
    assert.equal((await numbersIn(project)).length, 3000);
  });
});
