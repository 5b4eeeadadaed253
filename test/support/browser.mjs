// The real browser that tests drive.
import { findBrowser, NO_BROWSER } from '../../samples/support/browser.mjs';

export { launchBrowser } from '../../samples/support/browser.mjs';

/** Gives the reason to skip a test that needs the browser, or false. Under CI an absent browser is an error. */
export function reasonToSkipBrowser() {
  if (findBrowser()) return false;
  if (process.env.CI) throw new Error(NO_BROWSER);
  return NO_BROWSER;
}
