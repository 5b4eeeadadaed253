import assert from 'node:assert/strict';
import { it } from 'node:test';
import { runBatch } from './batch.mjs';
import { explore, report } from './explore.mjs';
import { generate } from './generate.mjs';
import { sourceOf, textOf } from './program.mjs';
import { shrink } from './shrink.mjs';

const PROGRAMS = 200;

it('generates the same program from the same seed, and another from the next', () => {
  assert.equal(sourceOf(generate(7)), sourceOf(generate(7)));
  assert.notEqual(sourceOf(generate(7)), sourceOf(generate(8)));
});

it('runs generated programs alike when bare, idle, recorded and replayed', async () => {
  const { failures, skipped, same, summary } = await explore({ seed: 1, programs: PROGRAMS });
  if (failures.length > 0) assert.fail(`${await report(failures, 1)}\n${summary}`);
  assert.ok(skipped < PROGRAMS * 0.05 && same > PROGRAMS * 2 * 0.9, summary);
});

it('notices a program that behaves otherwise under the agent, and shrinks it to the cause', async () => {
  const step = (text) => ({ kind: 'step', parts: [text] });
  const steps = [step('see(data.a);'), step('trace(process.execArgv.length);'), step('count++;')];
  const tree = { kind: 'subject', parts: ['function subject() {', ...steps, '} const entry = subject;'] };
  const [failure] = await runBatch([{ seed: 0, mode: 'strict', tree }], ['idle']);
  assert.equal(failure.fault.kind, 'behaviour');
  const [{ program }] = await shrink([failure]);
  assert.equal(textOf(program.tree), 'function subject() {trace(process.execArgv.length);} const entry = subject;');
});
