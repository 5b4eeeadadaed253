// A running `seam-agent view`, and pages of a real browser on it.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { after } from 'node:test';
import { launchBrowser, reasonToSkipBrowser } from '../support/browser.mjs';
import { bin, cleanEnv } from '../support/project.mjs';

export const inBrowser = { skip: reasonToSkipBrowser() };

const viewers = new Set();
let browser;

after(async () => {
  await Promise.all([...viewers].map((viewer) => viewer.end()));
  await (await browser)?.close();
});

export class Viewer {
  static async start(project, args = [], env = {}) {
    const options = { cwd: project.root, env: { ...cleanEnv, SEAM_STATUS_DIR: project.path('run'), ...env } };
    const viewer = new Viewer(spawn(process.execPath, [bin, 'view', '--debug-port', '0', ...args], options));
    const [line] = await Promise.race([once(createInterface(viewer.child.stdout), 'line'), viewer.closed]);
    assert.match(String(line), /http:/, viewer.stderr);
    viewer.url = new URL(/http:[^\s"]+/.exec(line)[0]);
    viewer.token = viewer.url.searchParams.get('token');
    return viewer;
  }

  stderr = '';

  constructor(child) {
    this.child = child;
    this.closed = once(child, 'close');
    child.stderr.on('data', (chunk) => {
      this.stderr += chunk;
    });
    viewers.add(this);
  }

  /** Asks as the page does. A refusal is thrown. */
  async ask(name, input = {}) {
    const headers = { authorization: `Bearer ${this.token}`, connection: 'close' };
    const response = await fetch(new URL(`/api/${name}`, this.url), {
      method: 'POST',
      headers,
      body: JSON.stringify(input),
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.error);
    return answer;
  }

  page(filter = {}, rest = {}) {
    return this.ask('page', { query: { filter, isGrouped: false, open: [], ...rest }, offset: 0, limit: 500 });
  }

  /** The newest first. */
  async ids(filter) {
    return (await this.page(filter)).rows.map(({ summary }) => summary.id);
  }

  /** Opens a page for one test, which fails if the page throws, breaks its policy or asks anyone else for anything. */
  async open(t, link = '', options = {}) {
    browser ??= launchBrowser();
    const context = await (await browser).newContext({ viewport: { width: 1400, height: 900 }, ...options });
    const page = await context.newPage();
    const faults = [];
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('dialog', (dialog) => faults.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
    page.on('console', (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()));
    page.on('request', (request) => new URL(request.url()).origin === this.url.origin || faults.push(request.url()));
    t.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    await page.goto(this.url + link);
    return page;
  }

  /** Gives the exit status, or the signal. */
  async end(signal = 'SIGINT') {
    viewers.delete(this);
    this.child.kill(signal);
    const [status, by] = await this.closed;
    return status ?? by;
  }
}

export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const region = (within, name) => within.getByRole('region', { name, exact: true });
export const rows = (page) => page.getByRole('listbox', { name: 'Recordings' }).getByRole('option');

/** Waits until something that shows holds the text. */
export function sees(within, text) {
  return within.getByText(text).filter({ visible: true }).first().waitFor();
}
