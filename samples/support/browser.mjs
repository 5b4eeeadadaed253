// Finds and starts the installed Chromium. Nothing is downloaded.
import fs from 'node:fs';
import path from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];
export const NO_BROWSER = 'Chromium is not on the PATH: install it, or set CHROMIUM to its path';

export function findBrowser() {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const places = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  return process.env.CHROMIUM || places.find((file) => fs.existsSync(file));
}

/** Gives Playwright's Browser, which the caller closes. */
export async function launchBrowser(args = []) {
  const executablePath = findBrowser();
  if (!executablePath) throw new Error(NO_BROWSER);
  const { chromium } = await import('playwright-core');
  const quiet = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
  // No name resolves but the machine's own, so the browser reaches nothing else.
  const offline = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1';
  return chromium.launch({ executablePath, args: [...quiet, offline, ...args], timeout: 120_000 });
}
