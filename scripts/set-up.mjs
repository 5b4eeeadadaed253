// Makes a checkout ready to run: installs its packages if it has none, and builds it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const checkout = path.resolve(import.meta.dirname, '..');
// npm writes this file last, so an install that was interrupted is done again.
const isInstalled = fs.existsSync(path.join(checkout, 'node_modules/.package-lock.json'));
// `npm ci` builds too, through the prepare script. A shell is needed because npm is a batch file on Windows.
const command = isInstalled ? 'npm run --silent build' : 'npm ci --include=dev --no-audit --no-fund';
process.exitCode = spawnSync(command, { cwd: checkout, shell: true, stdio: 'inherit' }).status ?? 1;
