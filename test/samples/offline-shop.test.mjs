import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { reasonToSkipBrowser } from '../support/browser.mjs';
import { installedCopy } from '../support/checkout-copy.mjs';
import { firstBlock } from '../support/markdown.mjs';
import { succeed } from '../support/shell.mjs';

test('a recorded page works in Chromium once its back end has stopped', { skip: reasonToSkipBrowser() }, async () => {
  const root = installedCopy();
  const folder = path.join(root, 'samples/offline-shop');
  const [command] = firstBlock(path.join(folder, 'README.md'), 'sh');
  const { stdout } = await succeed(command, root, process.env.CHROMIUM ? { CHROMIUM: process.env.CHROMIUM } : {});
  const [live, offline] = stdout.split('The back end has stopped');
  for (const part of [live, offline])
    assert.match(part, /showed: Shop, signed in as demo \| 2 × Green tea: 9\.00 \| 2 × Heather honey: 15\.80\n/);
  assert.equal(live.match(/ 200 {2}proxy;/g).length, 4);
  assert.deepEqual(offline.match(/(?<= 200 {2}recording; id=\w+; match=)\w+/g), ['masked', 'exact', 'exact', 'exact']);

  const dumps = fs
    .readdirSync(path.join(folder, '.seam'))
    .map((name) => fs.readFileSync(path.join(folder, '.seam', name)));
  assert.ok(dumps.some((dump) => dump.includes('Heather honey')));
  assert.ok(!dumps.some((dump) => dump.includes('only-for-the-demo-1')));
});
