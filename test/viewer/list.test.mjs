import assert from 'node:assert/strict';
import { it } from 'node:test';
import { DumpWriter } from '../../dist/recording/dump/writer.js';
import { exchangeRecording } from '../../dist/recording/exchange.js';
import { Project } from '../support/project.mjs';
import { until } from '../support/running-app.mjs';
import { sell, shopProject } from './shop.mjs';
import { button, inBrowser, rows, sees, Viewer } from './viewer.mjs';

const EMPTY = { headers: [], body: new Uint8Array(0) };
const { body } = exchangeRecording({ request: { ...EMPTY, method: 'GET', url: '/', origin: '' } }, 0, 0);

function write(project, summaries) {
  const usual = { method: 'a.js::f', durationMs: 1, pid: 1, threadId: 0, outcome: 'returned' };
  const writer = new DumpWriter(project.path('.seam'));
  writer.write(summaries.map((summary) => ({ summary: { ...usual, ...summary }, body, sources: [] })));
}

const threw = (message) => ({ outcome: 'threw', error: { name: 'Error', message } });
const hasRows = (page, amount) => until(async () => (await rows(page).count()) === amount);

it('says what to do when empty, then updates live, groups, and edits with undo', inBrowser, async (t) => {
  const project = shopProject();
  const viewer = await Viewer.start(project);
  const page = await viewer.open(t);
  const stored = async () => (await viewer.page()).rows.map(({ name, tags }) => [name, ...tags].join(' ').trim());
  await sees(page, 'node --import seam-agent app.js');
  await sell(project, ['a1:NL', 'a2:DE', 'a3:NL', 'a4:NL']);
  await sees(page, '4 recordings, 3 failed');
  await hasRows(page, 2);
  await button(page, '3 like failures').click();
  await hasRows(page, 5);
  await page.getByLabel('Group', { exact: true }).uncheck();
  await hasRows(page, 4);

  await button(page, 'Open the latest failure').click();
  await button(page, 'Name this recording').click();
  await page.getByLabel('Name', { exact: true }).fill('Dutch order');
  await page.keyboard.press('Enter');
  await sees(rows(page), 'Dutch order');
  await button(page, '+ Tag').click();
  await page.getByPlaceholder('Tag').fill('bug, tax');
  await page.keyboard.press('Enter');
  await button(page, 'Remove the tag bug').click();
  await sees(page, 'Took the tag off 1 recording.');
  assert.deepEqual(await stored(), ['Dutch order tax', '', '', '']);

  await button(page, 'Delete this recording').click();
  await sees(page, 'This recording is not in the store.');
  assert.equal((await project.json(['list'])).json.length, 3);
  await button(page, 'Undo').click();
  await page.getByRole('heading', { name: 'Dutch order' }).waitFor();
  await page.keyboard.press('Control+z');
  await button(page, 'Remove the tag bug').waitFor();

  await button(page, 'Select all').click();
  await button(page, 'Delete').click();
  await sees(page, 'Deleted 4 recordings.');
  await button(page, 'Undo').click();
  await hasRows(page, 4);
  assert.deepEqual(await stored(), ['Dutch order bug tax', '', '', '']);
  await viewer.end();
  await sees(page, 'The viewer has stopped.');
});

it('filters by each of its facts', inBrowser, async (t) => {
  const project = shopProject({ app: 'shop' });
  await sell(project, ['order-4711:DE'], { SEAM_HOST: 'web-1', SEAM_ENV: 'production' });
  const [now, day] = [Date.now(), 86_400_000];
  const get = (url, status) => ({ method: `GET ${url}`, http: { method: 'GET', url, status, proxied: true } });
  write(project, [
    { id: 'old', startedAt: now - 3 * day, app: 'billing', environment: 'staging', host: 'web-2' },
    { id: 'bad', startedAt: now - 2 * day, ...threw('the card was declined') },
    { id: 'odd', startedAt: now - 2 * day + 1, mismatch: 'it returned 3' },
    { id: 'user1', startedAt: now - 2 * day + 2, ...get('/users/1', 200) },
    { id: 'user2', startedAt: now - 2 * day + 3, ...get('/users/2', 503) },
  ]);
  const viewer = await Viewer.start(project);
  const page = await viewer.open(t, '', { timezoneId: 'UTC' });
  const shows = (...numbers) =>
    until(
      async () => `${(await rows(page).allTextContents()).map((text) => /#(\d)/.exec(text)?.[1])}` === `${numbers}`,
    );
  const cases = [
    ['App', 'billing', 1],
    ['Environment', 'production', 6],
    ['Host', 'web-2', 1],
    ['Method or route', 'shop.js::Till.charge', 6],
    ['Method or route', 'GET /users/:id', 5, 4],
    ['Outcome', 'failed', 5, 2],
    ['Outcome', 'threw', 2],
    ['Outcome', 'mismatch', 3],
    ['Outcome', 'good', 6, 4, 1],
    ['Time', String(day), 6],
  ];
  for (const [label, value, ...numbers] of cases) {
    await page.getByLabel(label, { exact: true }).selectOption(value);
    await shows(...numbers);
    await button(page, 'Clear').click();
    await shows(6, 5, 4, 3, 2, 1);
  }
  await page.getByLabel('Time', { exact: true }).selectOption('range');
  await page.getByLabel('To', { exact: true }).fill(new Date(now - 2.5 * day).toISOString().slice(0, 16));
  await shows(1);
  await button(page, 'Clear').click();
  for (const [text, number] of [
    ['DECLINED card', 2],
    ['order-4711', 6],
    ['#3', 3],
    [(await viewer.ids())[0].slice(0, 8), 6],
  ]) {
    await page.getByLabel('Search', { exact: true }).fill(text);
    await shows(number);
  }
  await page.getByLabel('Search', { exact: true }).fill('nothing of the kind');
  await button(page, 'Clear the filters').click();
  await hasRows(page, 6);
});

it('groups failures that differ only in their particulars', async () => {
  const project = new Project();
  const messages = [
    'no user 17 at a@b.test',
    'no user 9f2c-77 at c@d.test',
    'unknown product "tea"',
    'unknown product "mug"',
    "Cannot read properties of undefined (reading 'name')",
    "Cannot read properties of undefined (reading 'price')",
  ];
  write(
    project,
    messages.map((message, i) => ({ id: `r${i}`, startedAt: i, ...threw(message) })),
  );
  const viewer = await Viewer.start(project);
  const { rows } = await viewer.page({}, { isGrouped: true });
  assert.deepEqual(
    rows.map(({ group }) => group?.count),
    [undefined, undefined, 2, 2],
  );
  await viewer.ask('remove', { choice: { filter: {}, group: rows[2].group.key } });
  assert.deepEqual(await viewer.ids(), ['r5', 'r4', 'r1', 'r0']);
});

it('draws and fetches only a window of 100,000 recordings, which stays put as more arrive', inBrowser, async (t) => {
  const project = new Project();
  const summaryOf = (n) => ({
    id: `r${n}`,
    startedAt: n,
    method: `a.js::call${n}`,
    ...(n % 100 === 0 && { method: 'a.js::f', ...threw(`no ${n}`) }),
  });
  write(
    project,
    Array.from({ length: 100_000 }, (_, i) => summaryOf(i + 1)),
  );
  const viewer = await Viewer.start(project);
  const page = await viewer.open(t);
  const sizes = [];
  page.on('response', (response) =>
    response.text().then(
      ({ length }) => sizes.push(length),
      () => {},
    ),
  );
  await sees(page, '100,000 recordings, 1,000 failed');
  await button(page, '1,000 like failures').waitFor();
  await page.keyboard.press('j');
  await page.keyboard.press('End');
  await sees(rows(page), /^call1$/);

  const list = page.getByRole('listbox');
  const topRow = () =>
    list.evaluate((box) => {
      const { x, y } = box.getBoundingClientRect();
      return document.elementFromPoint(x + 5, y + 5).querySelector('strong')?.textContent;
    });
  await list.evaluate((box) => box.scrollTo(0, 68 * 50_000));
  await until(async () => /^call4\d{4}$/.test(await topRow()));
  const top = await topRow();
  write(project, [100_001, 100_002, 100_003].map(summaryOf));
  await sees(page, '100,003 recordings');
  await until(async () => (await list.evaluate((box) => box.scrollTop)) === 68 * 50_003);
  await until(async () => (await topRow()) === top);
  assert.ok((await rows(page).count()) < 40);

  await page.getByLabel('Search', { exact: true }).fill('call77777');
  await sees(page, /^1 recording$/);
  await sees(page, 'Values were searched in the newest 2,000 only.');
  assert.ok(Math.max(...sizes) < 150_000);
  await assert.rejects(viewer.ask('remove', { choice: { filter: {} } }), /too many to undo/);
});
