import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { on } from 'node:events';
import { describe, it } from 'node:test';
import { bin, cleanEnv, Project } from '../support/project.mjs';
import { failing, shop } from './shop.mjs';

const FILE = 'src/price.js';

describe('verify', { concurrency: 2 }, () => {
  it('passes unchanged code, and says which lines no recording reached', async () => {
    const { stdout, exit } = await (await shop()).cli(['verify']);
    assert.match(stdout, /reach 10 of 11 lines.*\n {2}src\/price.js {2}not reached: 10; in part: 22\n/);
    assert.match(stdout, /\nRecordings: 5 passed, 0 failed\nTime: .*, shuffled with --seed \d+\n$/);
    assert.equal(exit, 0);
  });

  it('shows a failure with its output and a command that replays it, up to a limit', async () => {
    const project = await shop();
    project.edit(FILE, '0.1', '0.15');
    const { stdout, exit } = await project.cli(['verify', '.seam', '--order', 'recorded', '--max-messages', '1']);
    assert.match(
      stdout,
      /^#2 src\/price.js::price {2}different\n[\s\S]*result.total differs[\s\S]*It printed:\n {4}pricing 200\n/,
    );
    assert.match(stdout, /and 1 more failure,[\s\S]*3 passed, 2 failed/);
    assert.equal(exit, 1);
    const [, words] = /Debug it: npx seam-agent (replay .seam \w+) --inspect-brk\n/.exec(stdout);
    assert.equal((await project.json(words.split(' '))).json.index, 2);
  });

  it('chooses by method and id, and keeps to its limits', async () => {
    const project = await shop();
    const ran = async (...flags) => (await project.json(['verify', ...flags])).json.results.map(({ index }) => index);
    assert.deepEqual(await ran('--method', 'label', '--method', 'nothing'), [5]);
    assert.deepEqual(await ran('src/*.js::price', '--id', '2,5'), [2]);
    const shuffled = await ran('--max-calls', '3', '--seed', '8');
    assert.deepEqual(await ran('--max-calls', '3', '--seed', '8'), shuffled);
    assert.notDeepEqual(await ran('--max-calls', '3', '--order', 'recorded'), shuffled);
    assert.deepEqual(await ran('--max-time', '0', '--order', 'recorded'), [1]);
    project.edit(FILE, '0.1', '0.15');
    assert.deepEqual(await ran('--fail-fast', '--order', 'recorded'), [1, 2]);
  });

  it('fails where there is nothing to verify', async () => {
    const empty = await new Project().json(['verify', '--junit', 'out.xml']);
    assert.deepEqual([empty.json.passed, empty.json.results, empty.exit], [0, [], 1]);
    assert.match(empty.stderr, /Verifying nothing is a failure/);
    const unfit = await (await shop()).cli(['verify', '--method', 'prize']);
    assert.match(unfit.stderr, /none of the 5 recordings fits/);
    assert.equal(unfit.exit, 1);
  });

  it('calls another subject, with the recorded state and answers', async () => {
    const project = await shop();
    const quote = 'class Quote { constructor(total) { this.total = total; this.meta = { updatedAt: 1 }; } }';
    project.write({
      'src/next.js': `const { send } = require('mail'); ${quote}
        const RATES = { gold: 0.9 };
        exports.next = ({ cents, tier }) => {
          if (cents < 0) throw new RangeError('negative <price> & "more"');
          send('quoted');
          return new Quote(cents * (RATES[tier] ?? 1));
        };`,
    });
    const flags = ['--method', 'price', '--subject', 'src/next.js::next'];
    assert.deepEqual(await failing(project, ...flags), [1, 2, 3], 'it does not count what it issues');
    assert.deepEqual(await failing(project, ...flags, '--ignore', 'issued'), []);
    project.edit('src/next.js', '0.9', '0.8');
    assert.deepEqual(await failing(project, ...flags, '--results-only'), [2, 3]);
    const { stdout } = await project.cli(['verify', '1', '--subject', 'src/next.js::gone']);
    assert.match(stdout, /There is no function gone in src\/next.js[\s\S]*--subject src\/next.js::gone --inspect-brk/);
  });

  it('with --results-only, lets state and outside calls go, but answers no other call', async () => {
    const project = await shop();
    project.edit(
      FILE,
      "issued++;\n  console.log('pricing', order.cents);\n  mail.send('quoted');",
      'order.seen = true;',
    );
    assert.deepEqual(await failing(project), [1, 2, 3]);
    assert.deepEqual(await failing(project, '--results-only'), []);
    project.edit(FILE, 'order.seen = true;', "mail.send('other');");
    assert.deepEqual(await failing(project, '--results-only'), [1, 2, 3]);
  });

  it('ignores paths that changed, came or went, and no others', async () => {
    const project = await shop();
    project.edit(FILE, '{ updatedAt: 1 }', '{ updatedAt: 2 }; this.updatedAt = 3');
    assert.deepEqual(await failing(project, '--ignore', 'meta.updatedAt'), [1, 2, 3]);
    assert.deepEqual(await failing(project, '--ignore', '**.updatedAt'), []);
    assert.deepEqual(await failing(project, '--ignore', 'result.meta', '--ignore', 'updatedAt'), []);
    project.edit(FILE, '0.1', '0.15');
    assert.deepEqual(await failing(project, '--ignore', '**.updatedAt'), [2, 3]);
  });

  it('compares by fields, by string form, or by a function of the user', async () => {
    const project = await shop();
    project.edit(
      FILE,
      'return new Quote(order.cents * (1 - discount(order.tier)));',
      'return { ...new Quote(order.cents * (1 - discount(order.tier))) };',
    );
    assert.deepEqual(await failing(project), [1, 2, 3]);
    assert.deepEqual(await failing(project, '--compare', 'fields'), []);
    project.edit(
      FILE,
      '{ ...new Quote(order.cents * (1 - discount(order.tier))) }',
      "order.cents * (1 - discount(order.tier)) + ' cents'",
    );
    assert.deepEqual(await failing(project, '--compare', 'fields'), [1, 2, 3]);
    assert.deepEqual(await failing(project, '--compare', 'string'), []);
    project.edit(FILE, '0.1', '0.104');
    project.write({
      'near.mjs': 'export default (recorded, actual) => Math.abs(recorded.total - parseFloat(actual)) < 1;',
    });
    assert.deepEqual(await failing(project, '--compare', 'string'), [2, 3]);
    assert.deepEqual(await failing(project, '--compare', 'near.mjs', '--method', 'price'), [3]);
    const { stderr, exit } = await project.cli(['verify', '--compare', 'near.mjs::other']);
    assert.deepEqual(
      [stderr, exit],
      ['seam-agent: near.mjs exports no function other: name one, as in near.mjs::isSame\n', 2],
    );
  });

  it('holds the code to an accepted behaviour, and accepts no call that it cannot answer', async () => {
    const project = await shop();
    project.edit(FILE, '0.1', '0.15');
    assert.deepEqual(await failing(project, '--accept'), []);
    assert.deepEqual(await failing(project), []);
    project.edit(FILE, '0.15', '0.16');
    assert.deepEqual(await failing(project), [2, 3]);
    project.edit(FILE, '0.16', '0.1');
    assert.deepEqual(await failing(project), [2, 3], 'the recorded behaviour is no longer the right one');
    assert.deepEqual(await failing(project, '--accept'), []);
    project.edit(FILE, "mail.send('quoted');", "if (require('node:fs').existsSync('prices.json')) return 0;");
    assert.deepEqual(await failing(project, '--accept'), [1, 2, 3]);
  });

  it('writes JUnit XML in which recorded text stays text', async () => {
    const project = await shop();
    project.edit(FILE, 'negative', '\\u0007');
    await project.cli(['verify', '--junit', 'reports/seam.xml']);
    const xml = project.read('reports/seam.xml');
    assert.match(xml, /<testsuites name="seam-agent verify" tests="5" failures="1"/);
    assert.match(
      xml,
      /<failure type="different" message="It threw another error.">[^<]*&#60;price&#62; &#38; &#34;more[^<]*<\/failure>/,
    );
    assert.ok(!xml.includes('\u0007'));
  });

  it('verifies again after each edit', async (t) => {
    const project = await shop();
    const child = spawn(process.execPath, [bin, 'verify', '--watch'], { cwd: project.root, env: cleanEnv });
    t.after(() => child.kill());
    let [text, edits] = ['', 0];
    for await (const [chunk] of on(child.stdout, 'data', { signal: AbortSignal.timeout(100_000) })) {
      text += chunk;
      if (/3 passed, 2 failed/.test(text)) break;
      if (/5 passed[\s\S]*Watching/.test(text) && edits++ === 0) project.edit(FILE, '0.1', '0.15');
    }
    assert.equal(edits > 0, true);
  });

  it('divides many recordings among processes, and reports each once', async () => {
    const project = new Project({
      'app.js': 'function twice(n) { return n * 2; }\nfor (let n = 1; n <= 900; n++) twice(n);',
      'seam.config.json': { rules: [{ method: 'app.js::twice', history: 900 }] },
    });
    await project.record(['app.js']);
    project.edit('app.js', 'n * 2', 'n % 300 ? n + n : 0');
    const { json } = await project.json(['verify']);
    assert.deepEqual([json.passed, json.failed], [897, 3]);
    assert.ok(json.results.every(({ index, value }, i) => index === i + 1 && value === (index % 300 ? index * 2 : 0)));
  });
});
