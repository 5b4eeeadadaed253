import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { freshCopy } from '../support/checkout-copy.mjs';
import { shell } from '../support/shell.mjs';
import { Demo } from './demo.mjs';

describe('the invoices sample, from a fresh clone', () => {
  const demo = new Demo(freshCopy(), 'invoices');
  before(() => demo.run());

  it('sets itself up, catches the bug, lists the dump and replays the failure', () => {
    assert.match(demo.stdout, /^Request \d+ got 500/m);
    assert.match(demo.stdout, /^\d .* src\/invoices.js::InvoiceService.issue +threw RangeError/m);
    assert.match(
      demo.stdout,
      /InvoiceService.issue {2}same\n {2}The failure remains: RangeError: the invoice does not balance/,
    );
  });

  it('prints a command that pauses in the service, with the recorded order', { timeout: 120_000 }, async (t) => {
    const { client, pause, exit } = await demo.debug(t);
    assert.match(pause.url, /samples\/invoices\/src\/invoices\.js$/);
    assert.equal(pause.functionName, 'issue');
    assert.match(await pause.evaluate('order.customerId'), /^c-\d$/);
    assert.equal(await client.go('resume'), undefined);
    assert.equal(await exit, 0);
  });

  it("no longer throws after the README's fix, which changes no other call", async () => {
    await demo.assertFixReplaysAsShown('src/pricing.js');
    const { stdout } = await shell(demo.replayCommand.replace(/\d+$/, '--all --json'), demo.root);
    const results = JSON.parse(stdout);
    const { total } = results.pop().value;
    assert.ok(Math.abs(total.net + total.tax - total.gross) <= 2, JSON.stringify(total));
    for (const { status } of results) assert.equal(status, 'same');
  });
});
