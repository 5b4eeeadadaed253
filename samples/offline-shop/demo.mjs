import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { launchBrowser } from '../support/browser.mjs';
import { runDemo, step } from '../support/sample.mjs';

const folder = import.meta.dirname;
const bin = path.resolve(folder, '../../dist/cli/main.js');

/** Runs a server for as long as `use(url)` takes. */
async function withServer(args, use) {
  const env = { ...process.env, PORT: '0', SEAM_CONFIG: path.join(folder, 'seam.config.json') };
  const server = spawn(process.execPath, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(server, 'close');
  try {
    const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), ended]);
    const url = /http:\S+/.exec(line)?.[0];
    if (!url) throw new Error(`${args.join(' ')} did not start.`);
    console.log(line);
    return await use(url);
  } finally {
    server.kill('SIGTERM');
    await ended;
  }
}

/** Asks for a quote on each product, in a page with no cache or cookie. Gives what the page showed. */
async function shop(browser, url) {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  page.on('response', (response) => {
    const { pathname } = new URL(response.url());
    if (pathname.startsWith('/api/'))
      console.log(`  ${pathname}  ${response.status()}  ${response.headers()['x-seam-mock']}`);
  });
  await page.goto(url);
  const shown = [];
  for (const name of ['Green tea', 'Heather honey']) {
    await page.getByRole('button', { name }).click();
    shown.push(await page.locator('output', { hasText: name }).textContent());
  }
  const text = [await page.textContent('h1'), ...shown].join(' | ');
  console.log(`The page showed: ${text}`);
  await page.close();
  return text;
}

await runDemo(async () => {
  fs.rmSync(path.join(folder, '.seam'), { recursive: true, force: true });
  const browser = await launchBrowser();
  const visit = (...flags) => withServer([bin, 'mock', '--port', '0', ...flags], (url) => shop(browser, url));
  try {
    step('With the back end: seam-agent mock --proxy URL --record');
    const live = await withServer(['src/server.js'], (backEnd) => visit('--proxy', backEnd, '--record'));
    step('The back end has stopped: seam-agent mock');
    if ((await visit()) !== live) throw new Error('The page differs without its back end.');
    console.log('\nThe page works the same without its back end.');
  } finally {
    await browser.close();
  }
});
