import assert from 'node:assert/strict';
import { it } from 'node:test';
import { DumpWriter } from '../../dist/recording/dump/writer.js';
import { exchangeRecording } from '../../dist/recording/exchange.js';
import { Project } from '../support/project.mjs';
import { button, inBrowser, region, rows, sees, Viewer } from './viewer.mjs';

const MARKUP = '</script><img src=x onerror=alert(1)><b id=made>';

const APP = `// ${MARKUP}
function handle(input) {
  const copy = input.text;
  console.log(copy);
  throw new Error(copy + '\\u202e');
}
const input = { text: ${JSON.stringify(MARKUP)}, long: 'x'.repeat(300000), many: Array.from({ length: 250 }, (_, i) => 'item ' + i) };
Object.assign(input, { [input.text]: Buffer.from('bytes'), self: input });
try { handle(input); } catch {}
`;

it('shows hostile text as text everywhere, and copes with cycles and size', inBrowser, async (t) => {
  const project = new Project({ 'app.js': APP, 'seam.config.json': { rules: [{ method: 'app.js::handle' }] } });
  await project.record(['app.js'], { env: { SEAM_HOST: MARKUP, SEAM_ENV: MARKUP } });
  const message = {
    headers: [
      ['Content-Type', 'text/html'],
      ['X-Note', MARKUP],
    ],
    body: Buffer.from(MARKUP),
  };
  const request = { ...message, method: 'GET', url: `/${MARKUP}`, origin: 'javascript:alert(1)' };
  const exchange = exchangeRecording({ request, response: { ...message, status: 200 } }, 1, 1);
  exchange.summary.id = `a/${MARKUP}%`;
  new DumpWriter(project.path('.seam')).write([exchange]);
  const viewer = await Viewer.start(project);
  await viewer.ask('annotate', { choice: { filter: {} }, change: { name: MARKUP, addTags: [MARKUP] } });
  const page = await viewer.open(t);

  await rows(page).first().click();
  await sees(page.locator('.outcome'), `${MARKUP}\\u202e`);
  await sees(region(page, 'Source as recorded'), MARKUP);
  const args = region(page, 'Arguments');
  for (const label of [/^long/, /^many/, /^'<\/script>/]) await args.getByRole('button', { name: label }).click();
  await sees(args, '62 79 74 65 73');
  await button(args, 'Show more (150 left)').click();
  await sees(args, 'item 199');
  for (const n of [0, 1, 2]) await args.getByRole('button', { name: /^self/ }).nth(n).click();
  await page.keyboard.press('t');
  await sees(region(page, 'Variables'), MARKUP);
  await page.keyboard.press('r');
  await sees(region(page, 'It printed'), MARKUP);
  await page.keyboard.press('H');
  await page.getByRole('listbox', { name: 'Requests' }).getByRole('option').click();
  await sees(region(page, 'Response'), `X-Note: ${MARKUP}`);
  assert.equal(await page.locator('#made, img, body script, iframe, [href^=javascript]').count(), 0);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), true);
});
