// Runs every test file, or those whose path contains one of the arguments. Node 20's runner takes no globs.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const filters = process.argv.slice(2);
const files = fs
  .readdirSync(import.meta.dirname, { recursive: true })
  .map((name) => name.replaceAll(path.sep, '/'))
  .filter((name) => name.endsWith('.test.mjs') && !name.includes('node_modules/'))
  .filter((name) => filters.length === 0 || filters.some((part) => name.includes(part)))
  .map((name) => path.join(import.meta.dirname, name))
  .sort();

if (files.length === 0) {
  console.error(`No test file matches ${filters.join(', ')}.`);
  process.exit(2);
}
// One more than there are cores, since many tests wait for a process.
const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${os.availableParallelism() + 1}`];
process.exitCode = spawnSync(process.execPath, [...flags, ...files], { stdio: 'inherit' }).status ?? 1;
