// One program runs bare and recorded against real services, and is replayed with them out of reach.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { before, describe, it } from 'node:test';
import { Relay } from '../../samples/support/relay.mjs';
import { linkPackages, Project } from '../support/project.mjs';
import { outcomeLine } from '../support/round-trip.mjs';
import { reasonToSkip, SERVICES, urlOf } from './services.mjs';

linkPackages(import.meta.dirname);

const sourceOf = (file) => fs.readFileSync(new URL(`programs/${file}`, import.meta.url), 'utf8');

async function replayAll(project, env) {
  const { json } = await project.json(['replay', '--all'], { env });
  assert.ok(Array.isArray(json), JSON.stringify(json));
  return json;
}

async function run(file, services, subjects) {
  const project = new Project({
    [file]: sourceOf(file),
    'kit.cjs': sourceOf('kit.cjs'),
    'seam.config.json': {
      exclude: ['kit.cjs'],
      rules: subjects.map(({ method, rule }) => ({ method: `${file}::${method}`, history: 100, ...rule })),
    },
  });
  const relays = await Promise.all(services.map((name) => Relay.to(urlOf(name))));
  const env = Object.fromEntries(services.map((name, i) => [SERVICES[name].variable, relays[i].url]));
  const bare = await project.node([file], { env });
  assert.equal(bare.exit, 0, bare.stderr);
  const recorded = await project.record([file], { env });
  for (const relay of relays) relay.cut();
  if (process.env.KEEP) fs.cpSync(project.root, `${process.env.KEEP}/${file}`, { recursive: true });

  const unchanged = await replayAll(project, env);
  for (const subject of subjects) project.edit(file, ...subject.break);
  const broken = await replayAll(project, env);
  return { bare, recorded, unchanged, broken, refused: relays.reduce((sum, { refused }) => sum + refused, 0) };
}

function assertReplays(file, { method, calls }, { recorded, unchanged, broken }) {
  const isOfMethod = (result) => result.method === `${file}::${method}`;
  const results = unchanged.filter(isOfMethod);
  for (const result of results) assert.equal(result.status, 'same', JSON.stringify(result, null, 1));
  if (calls === undefined) {
    const reported = recorded.stdout.split('\n').filter((line) => line.startsWith(`${method} `));
    assert.ok(reported.length > 0, 'the program reports no call');
    assert.deepEqual(
      results.map((result) => `${method} ${outcomeLine(result)}`),
      reported,
    );
  } else {
    assert.equal(results.length, calls);
  }
  const afterBreak = broken.filter(isOfMethod);
  assert.ok(
    afterBreak.some(({ status }) => status === 'different'),
    `the change was missed: ${JSON.stringify(afterBreak, null, 1)}`,
  );
}

/**
 * `table` maps a test's name to `{ method, break: [from, to], rule, calls }`. Each recording of the method must replay
 * the same, to the outcome that the program reported. A function that a package calls reports nothing, so `calls`
 * gives its number of recordings. The breaks are made together, so each belongs in code that only its method reaches.
 */
export async function replaysOffline(file, services, table) {
  describe(file, { skip: await reasonToSkip(services) }, () => {
    let runs;
    before(async () => {
      runs = await run(file, services, Object.values(table));
    });

    it('behaves alike bare and recorded', () => {
      const { bare, recorded } = runs;
      assert.equal(recorded.exit, 0, recorded.stderr);
      assert.equal(recorded.stdout, bare.stdout);
      assert.doesNotMatch(recorded.stderr, /recorder failed|cannot be rewritten|could not/);
    });

    for (const [name, subject] of Object.entries(table)) it(name, () => assertReplays(file, subject, runs));

    if (services.length > 0) it('tries no connection in replay', () => assert.equal(runs.refused, 0));
  });
}
