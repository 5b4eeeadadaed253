import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { NO_ITEMS, shopAfter } from '../cli/shop.mjs';
import { recorded } from '../process/recorded.mjs';
import { button, inBrowser, region, rows, sees, Viewer } from './viewer.mjs';

describe('a failure in the viewer', inBrowser, () => {
  let [project, viewer] = [];
  const open = async (t, url) => viewer.open(t, `#/recording/${(await viewer.ids({ method: `GET ${url}` }))[0]}`);

  before(async () => {
    project = await shopAfter(['/orders/7', '/invoices/8', '/ship/a41', '/ship/b52', '/bill/a41', '/pay/ten', '/down']);
    viewer = await Viewer.start(project);
  });

  it('is grouped by its cause: across routes and ids, and never across places', async (t) => {
    const { rows: listed } = await viewer.page({}, { isGrouped: true });
    assert.deepEqual(
      listed.map(({ cause, group }) => [cause && `${cause.name} ${cause.file}:${cause.line}`, group?.count ?? 1]),
      [
        [undefined, 1],
        ['SyntaxError app.js:12', 1],
        ['RangeError app.js:14', 1],
        ['RangeError app.js:13', 2],
        ['TypeError src/orders.js:4', 2],
      ],
    );
    const row = rows(await viewer.open(t)).filter({ hasText: NO_ITEMS });
    assert.match(await row.textContent(), /^TypeErrororders\.js:4.*GET \/invoices\/8 and others/);
  });

  it('opens at the line of a cause that the handler caught, with no path of the recording machine', async (t) => {
    const page = await open(t, '/orders/7');
    await sees(page.locator('.heading'), `TypeError: ${NO_ITEMS} at src/orders.js:4`);
    await sees(page.locator('.source-line.thrown'), 'order.items.reduce');
    assert.ok(!(await page.locator('.pane.overview').textContent()).includes(project.root));
    const [id] = await viewer.ids({ method: 'GET /orders/7' });
    const { event } = (await viewer.ask('waterfall', { id, offset: 0 })).spans.find(({ text }) => /json/.test(text));
    const [{ opens }] = await viewer.ask('event', { id, event });
    const [sent] = (await viewer.ask('slots', { id, ...opens, offset: 0 })).nodes;
    assert.match(sent.whole, /\n {4}at total \(src\/orders\.js:4\)\n/);
  });

  it('points to include where own code is not the cause', async (t) => {
    await sees(await open(t, '/pay/ten'), '"include": ["money"]');
    await sees(await open(t, '/down'), 'before any own code ran');
  });

  it('replays to a verdict, what was assumed, and the next step', async (t) => {
    const page = await open(t, '/orders/7');
    await button(page, 'Replay').click();
    await sees(page, `The failure remains: TypeError: ${NO_ITEMS}`);
    project.edit('app.js', 'try {', "try { if (req.params.id !== '1') return res.status(404).json({});");
    await button(page, 'Replay').click();
    await sees(page, 'The failure is gone. The request now answers 404');
    await sees(region(page, 'Assumed'), '404');
    await sees(region(page, 'Keep it fixed'), 'npx seam-agent verify --accept');
    project.edit('app.js', "req.params.id !== '1'", 'req.app.isKnown(req)');
    await button(page, 'Replay').click();
    await sees(region(page, 'To go on, save this as answers.cjs'), 'isKnown');
  });

  it('shows a long value around its difference, and nowhere whole', async (t) => {
    const source = "function make() {\n  return 'a'.repeat(900) + ' old ' + 'z'.repeat(900);\n}";
    const own = await recorded(source, 'make', [[]]);
    own.edit('src/lib.js', ' old ', ' new ');
    const other = await Viewer.start(own);
    const page = await other.open(t, `#/recording/${(await other.ids())[0]}`);
    await button(page, 'Replay').click();
    await sees(page.locator('.diff mark'), 'new');
    assert.doesNotMatch(await page.locator('.pane.replay').textContent(), /a{100}/);
  });
});
