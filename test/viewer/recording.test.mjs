import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { sell, shopProject } from './shop.mjs';
import { button, inBrowser, region, rows, sees, Viewer } from './viewer.mjs';

const tab = (page, name) => page.getByRole('tab', { name });
const opener = (within, label) => within.getByRole('button', { name: new RegExp(`^${label}`) });

describe('a recording', inBrowser, () => {
  const project = shopProject();
  let [viewer, first, good, failed] = [];

  before(async () => {
    await sell(project, ['a1:FR', 'a2:DE', 'a3:NL', 'a4:DE']);
    viewer = await Viewer.start(project);
    [, failed, good, first] = await viewer.ids();
  });

  it('shows where it threw, its values, its outside calls and its call tree', async (t) => {
    const page = await viewer.open(t, `#/recording/${failed}`);
    await sees(page.locator('.source-line.thrown'), 'throw new RangeError');
    const args = region(page, 'Arguments');
    for (const label of ['items', '1', 'tags']) await opener(args, label).click();
    await sees(args.locator('.leaf'), "'gift'");
    await opener(region(page, 'State'), 'this').click();
    await sees(region(page, 'State').locator('.leaf'), '#sales2');
    await sees(region(page, 'Left changed'), '#sales: 3');
    await sees(region(page, 'Result'), 'order a3 does not balance');

    const call = opener(region(page, 'Outside calls'), 'office.rate');
    assert.match(await call.textContent(), /^office\.rate\('NL'\) → '0\.2'\d/);
    const { spans, durationMs } = await viewer.ask('waterfall', { id: failed, offset: 0 });
    const [{ start, end }] = spans;
    assert.ok(end - start >= 3, 'the bar lasts until the promise settles');
    const width = await call.locator('.bar').evaluate((bar) => Number.parseFloat(bar.style.width));
    assert.ok(Math.abs(width - (100 * (end - start)) / durationMs) < 0.01);
    await call.click();
    await sees(region(page, 'Outside calls'), 'resolved');

    const tree = region(page, 'Call tree');
    await opener(tree, 'gross').click();
    await sees(page.locator('.source-line.current'), 'function gross');
    await button(tree, 'The calls of Till.charge').click();
    await opener(tree, 'gross').waitFor({ state: 'detached' });
  });

  it('travels in time, by keys, by the slider and by lines, but not for a link alone', async (t) => {
    const page = await viewer.open(t, `#/recording/${failed}/travel/3`);
    await button(page, 'Start time travel').click();
    const isAt = (line) => page.locator(`.source-line.current[data-line="${line}"]`).waitFor();
    const line = (number) => page.locator(`.source-line[data-line="${number}"]`);
    const after = async (key, number) => {
      await page.keyboard.press(key);
      await isAt(number);
    };
    await isAt(14);
    assert.match(await line(15).getAttribute('class'), /ahead/);
    assert.match(await line(18).getAttribute('class'), /idle/);
    await line(16).getByRole('button').click();
    await sees(line(15), "rate = '0.2'");
    assert.match(await line(14).textContent(), /net = 150/);
    await sees(region(page, 'Call stack'), "resolved to '0.2'");
    await after('ArrowRight', 5);
    await after('ArrowRight', 6);
    await sees(line(5), "factor = '10.2'");
    await sees(region(page, 'Variables').locator('.marked'), 'factor');
    await after('ArrowLeft', 5);
    assert.doesNotMatch(await line(5).textContent(), /factor = '/);
    await after('Shift+ArrowUp', 17);
    await after('ArrowUp', 16);
    await after('ArrowDown', 17);
    await after('Home', 12);
    await opener(region(page, 'Variables'), 'order').click();
    await opener(region(page, 'Variables'), 'items').waitFor();
    await page.getByRole('slider').fill('2');
    await isAt(13);
    await page.waitForURL(/travel\/2$/);
    await tab(page, 'Overview').click();
    await tab(page, 'Time travel').click();
    await isAt(13);
    await after('ArrowRight', 14);
    await after('End', 17);
    await sees(line(17), 'The call throws RangeError: order a3 does not balance');
  });

  it('is compared with the good call before it, or with any other', async (t) => {
    const page = await viewer.open(t, `#/recording/${failed}/compare`);
    const marks = (side) => region(page, 'Outside calls').locator(`.${side} mark`).allTextContents();
    await sees(region(page, 'Outcome'), 'does not balance');
    assert.equal(await page.getByLabel('Compare with').inputValue(), good);
    assert.deepEqual([await marks('before'), await marks('after')], [['DE'], ['NL', "'", "'"]]);
    await sees(page, 'Call tree: the same');
    await page.getByLabel('Compare with').selectOption(first);
    await sees(region(page, 'Arguments'), 'FR');

    for (const n of [0, 3]) await rows(page).nth(n).getByRole('checkbox').check();
    await button(page, 'Compare').click();
    await sees(region(page, 'Arguments'), 'a4');
    await page.goto(`${viewer.url}#/recording/${first}/compare`);
    await sees(page, 'No good call of this method was recorded before it');
  });

  it('keeps its state in a tab, and has a link that outlasts a reload', async (t) => {
    const page = await viewer.open(t, '', {
      permissions: ['clipboard-read', 'clipboard-write'],
      viewport: { width: 1200, height: 500 },
    });
    const pane = region(page, 'Overview');
    await rows(page).nth(1).click();
    await opener(region(page, 'Arguments'), 'items').click();
    await opener(region(page, 'Arguments'), '1').waitFor();
    await pane.evaluate((element) => element.scrollTo(0, 60));
    await tab(page, 'Compare').click();
    await rows(page).nth(2).click();
    await sees(region(page, 'Result'), 'total');
    await tab(page, '#3').click();
    await tab(page, 'Overview').click();
    await opener(region(page, 'Arguments'), '1').waitFor();
    assert.equal(await pane.evaluate((element) => element.scrollTop), 60);

    await page.goBack();
    await page.getByLabel('Compare with').waitFor();
    await button(page, 'Copy the link').click();
    await sees(page, 'Copied.');
    assert.equal(
      await page.evaluate(() => navigator.clipboard.readText()),
      `${viewer.url}#/recording/${failed}/compare`,
    );
    await page.reload();
    await tab(page, '#2').waitFor();
    await page.getByLabel('Compare with').waitFor();
    await page.goto(`${viewer.url}#/recording/unknown`);
    await button(page, 'Close this tab').click();
    await tab(page, 'Not found').waitFor({ state: 'detached' });
  });

  it('outlives a pane that throws', async (t) => {
    const page = await viewer.open(t, `#/recording/${failed}`);
    await page.route('**/api/compare', (route) => route.fulfill({ json: { candidates: 7 } }), { times: 1 });
    await tab(page, 'Compare').click();
    await sees(page.getByRole('alert'), 'Compare could not be shown');
    await tab(page, 'Overview').click();
    await sees(region(page, 'Arguments'), 'a3');
    await tab(page, 'Compare').click();
    await button(page, 'Try again').click();
    await sees(region(page, 'Outcome'), 'does not balance');
  });

  it('is found, opened, named and deleted with the keyboard alone', async (t) => {
    const page = await viewer.open(t);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await sees(page, '4 recordings');
    await press('j', 'j', 'ArrowDown', 'k', 'Enter');
    await sees(region(page, 'Result'), 'order a3');
    await press('/');
    await page.keyboard.type('FR');
    await sees(page, /^1 recording$/);
    await press('Enter', 'Enter');
    await sees(region(page, 'Arguments'), 'a1');
    await press('n');
    await page.getByLabel('Name', { exact: true }).waitFor();
    await page.keyboard.type('words');
    await press('Enter');
    await tab(page, 'words').waitFor();
    await press('Delete');
    await sees(page, 'Deleted 1 recording.');
    await press('u');
    await tab(page, 'words').waitFor();
    await sees(rows(page), 'words');
    const undone = page.waitForResponse('**/api/undo');
    await press('j', 'Delete', 'u');
    await undone;
    assert.equal((await viewer.ask('row', { id: first })).name, 'words');
    await press('[');
    await sees(region(page, 'Result'), 'order a3');
    await press('c');
    await page.getByLabel('Compare with').waitFor();
    await tab(page, 'Compare').focus();
    await press('ArrowLeft');
    await button(page, 'Start time travel').waitFor();
    await press('w');
    await tab(page, '#3').waitFor({ state: 'detached' });
    await press('?');
    await sees(page.getByRole('dialog'), 'Step over calls');
    await press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
  });

  it('is light or dark as the system is, or as the user chooses', async (t) => {
    const page = await viewer.open(t, '', { colorScheme: 'dark' });
    const isDark = () =>
      page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor.match(/\d+/)[0] < 128);
    assert.equal(await isDark(), true);
    await button(page, 'Switch between light and dark').click();
    await page.reload();
    assert.equal(await isDark(), false);
  });
});
