import assert from 'node:assert/strict';
import { afterEach, before, describe, it } from 'node:test';
import { Client } from '../debugger/client.mjs';
import { SHOP, sell, shopProject } from './shop.mjs';
import { button, inBrowser, region, sees, Viewer } from './viewer.mjs';

describe('the buttons', inBrowser, () => {
  const project = shopProject();
  let [viewer, failed] = [];

  before(async () => {
    await sell(project, ['a1:DE', 'a2:NL', 'a3:FR']);
    viewer = await Viewer.start(project);
    [failed] = await viewer.ids({ outcome: 'failed' });
  });
  afterEach(() => project.write({ 'shop.js': SHOP }));

  it('replay on the source as it is now', async (t) => {
    const page = await viewer.open(t, `#/recording/${failed}`);
    await button(page, 'Replay').click();
    await sees(page, 'The code does what it did');
    project.edit('shop.js', '1 + rate;', "1 + Number(rate); console.log('mended');");
    await button(page, 'Replay').click();
    await sees(page, 'The call no longer throws RangeError: order a2 does not balance');
    await sees(page, 'Changed since the recording: shop.js');
    await sees(page, 'mended');
  });

  it('verify all, with the differences side by side', async (t) => {
    const page = await viewer.open(t);
    await button(page, 'Verify all').click();
    await sees(page, 'Your code does what it did in every recording.');
    project.edit('shop.js', 'net * factor', 'net * factor + 1');
    await button(page, 'Verify again').click();
    await sees(page, '1 passed, 2 failed');
    const changed = page.locator('.diff tr:has(mark)').first();
    assert.deepEqual(await changed.locator('mark').allTextContents(), ['180', '181']);
    await page.getByLabel('Search', { exact: true }).fill('a3');
    await button(page, 'Verify those in the list').click();
    await sees(page, '0 passed, 1 failed');
  });

  it('generate a test that passes, and never overwrite an edited one', async (t) => {
    const page = await viewer.open(t, `#/recording/${failed}`);
    const file = `test/generated/${failed}/shop.Till.charge.test.js`;
    await button(page, 'Generate a test').click();
    await sees(region(page, file), 'node:test');
    await button(page, 'Save in the project').click();
    await sees(page, `Saved as ${file}`);
    const { exit, stdout } = await project.node(['--test-reporter=tap', file]);
    assert.deepEqual([exit, /^# pass (\d+)/m.exec(stdout)?.[1]], [0, '1'], stdout);
    project.write({ [file]: '// mine' });
    await button(page, 'Save in the project').click();
    await sees(page, 'has been edited.');
    assert.equal(project.read(file), '// mine');
    await page.getByLabel('Test runner').selectOption('vitest');
    await sees(page.locator('pre'), "'vitest'");
  });

  it('debug, paused in the function with the recorded arguments', async (t) => {
    const page = await viewer.open(t, `#/recording/${failed}`);
    await button(page, 'Debug').click();
    const client = await Client.attach(await page.locator('.debugger-url').textContent());
    const pause = await client.run();
    assert.deepEqual([pause.line, await pause.evaluate('order.country')], [12, 'NL']);
    await sees(page, 'A debugger is attached.');
    await client.send('Debugger.resume');
    await sees(page, 'The code does what it did');
    await button(page, 'Debug').click();
    assert.equal((await client.pause()).line, 12);
    await button(page, 'Stop debugging').click();
    assert.equal(await client.pause(), undefined);
    await button(page, 'Start debugging').waitFor();
  });
});
