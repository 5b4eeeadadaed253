import fs from 'node:fs';
import type { Transform } from './transform.js';

/** Warns of each file that a rule matches, and that ran before the hooks were there. */
export function warnOfEarlyFiles(transform: Transform, warn: (message: string) => void): void {
  for (const path of Object.keys(require.cache)) {
    if (!/\.[cm]?js$/.test(path) || !transform.wants(path) || !fs.existsSync(path)) continue;
    if (transform.apply({ path, code: fs.readFileSync(path, 'utf8'), format: undefined })?.hasRoot) {
      warn(`${path} was loaded before the agent, so its functions are not recorded. Put --require seam-agent first.`);
    }
  }
}
