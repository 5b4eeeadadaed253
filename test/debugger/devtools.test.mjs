import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RunningCommand } from '../process/running.mjs';
import { launchBrowser, reasonToSkipBrowser } from '../support/browser.mjs';
import { recordedService } from './service.mjs';

const options = { timeout: 300_000, skip: reasonToSkipBrowser() };

test("Chrome's DevTools shows the user's file and its handles, and leaves the replay the same", options, async (t) => {
  const command = new RunningCommand(t, await recordedService(), ['replay', '1', '--inspect-brk=0']);
  const address = (await command.debuggerUrl()).replace('ws://', '');
  const browser = await launchBrowser();
  t.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1400, height: 1000 } });
  page.setDefaultTimeout(120_000);
  await page.goto(`devtools://devtools/bundled/js_app.html?v8only=true&panel=sources&ws=${address}`);
  const pausedAt = (text) => page.locator('.cm-executionLine', { hasText: text }).waitFor();
  const variable = (name) => page.locator(`li[data-object-property-name-for-test="${name}"]`).first();

  await pausedAt('served++');
  await variable('req').getByText('IncomingMessage').first().click();
  await variable('method').getByText('GET').waitFor();
  await page.getByText('<the rest of this IncomingMessage was not recorded>').first().waitFor();

  await page.locator('.cm-lineNumbers .cm-gutterElement', { hasText: /^16$/ }).click();
  await page.locator('.cm-breakpoint').first().waitFor();
  await page.keyboard.press('F8');
  await pausedAt('prices.get(room)');
  await variable('res').getByText('Response').first().click();
  await variable('ok').getByText('true').waitFor();
  await page
    .getByRole('treeitem', { name: /^Closure/ })
    .first()
    .click();
  await variable('till').getByText('Till').first().waitFor();
  assert.equal(await page.getByText(/Proxy|\$seam|With Block|runRoot/).count(), 0);

  await page.getByRole('tab', { name: 'Console' }).first().click();
  await page.getByRole('textbox', { name: 'Console prompt' }).click();
  // Typing runs autocomplete and eager evaluation.
  await page.keyboard.type('[res.ok, res.redirected]', { delay: 60 });
  await page.keyboard.press('Enter');
  await page.getByText('redirected was not recorded').first().waitFor();
  await page.getByRole('tab', { name: 'Sources' }).first().click();
  await page.getByRole('button', { name: /Resume script execution/ }).click();
  assert.equal(await command.exit, 0, command.stdout);
});
