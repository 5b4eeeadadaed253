import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, it } from 'node:test';
import { installedCopy } from '../support/checkout-copy.mjs';
import { firstBlock } from '../support/markdown.mjs';
import { succeed } from '../support/shell.mjs';

describe('the Gilded Rose sample', () => {
  const root = installedCopy();

  it('goes from recording through two refactorings to tests that pass, as the guide shows', async () => {
    const [command] = firstBlock(path.join(root, 'samples/gilded-rose/README.md'), 'sh');
    const { stdout, output } = await succeed(command, root);
    assert.deepEqual(stdout.match(/\d+ passed, \d+ failed/g), [
      '221 passed, 0 failed',
      '184 passed, 37 failed',
      '221 passed, 0 failed',
    ]);
    assert.match(stdout, /^ℹ pass 7\nℹ fail 0$/m);

    const guide = fs.readFileSync(path.join(root, 'docs/refactoring.md'), 'utf8');
    const shown = [...guide.matchAll(/^```text\n(.*?)\n```$/gms)].flatMap(([, block]) => block.split('\n'));
    assert.ok(shown.length > 10);
    for (const line of shown)
      assert.ok(output.includes(line.replace('…', '').trim()), `The demo does not print: ${line}`);
  });

  it('has generated tests that kill nine mutants in ten', async () => {
    const { stdout } = await succeed('node samples/gilded-rose/mutation/score.mjs refactored', root);
    const [, killed, all] = /(\d+) of (\d+) mutants/.exec(stdout).map(Number);
    assert.ok(all > 80 && killed / all >= 0.9, stdout);
  });
});
