// Downloads a release once, as its maintainers' checkout would hold it: its files, and node_modules beside them.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Ranges are resolved as of this day, so that every run gets the same dependencies. */
const AS_OF = '2026-12-01';
const INSTALL = `npm install --before=${AS_OF} --ignore-scripts --legacy-peer-deps --no-package-lock --no-audit --no-fund`;
const cache = path.join(os.tmpdir(), 'seam-fixes-releases');

function download(release, needs, folder) {
  const run = (command) => execSync(command, { cwd: folder, encoding: 'utf8', stdio: 'pipe' }).trim();
  const tarball = run(`npm pack ${release} --ignore-scripts --silent`);
  run(`tar -xzf ${tarball} --strip-components=1`);
  fs.rmSync(path.join(folder, tarball));

  // npm resolves devDependencies even where it omits them, and old ones no longer resolve.
  const file = path.join(folder, 'package.json');
  const manifest = fs.readFileSync(file, 'utf8');
  fs.writeFileSync(file, JSON.stringify({ dependencies: { ...JSON.parse(manifest).dependencies, ...needs } }));
  run(INSTALL);
  fs.writeFileSync(file, manifest);
  fs.mkdirSync(path.join(folder, 'node_modules'), { recursive: true });
}

/** The folder of a subject's package at `version`, with the packages that its app needs. */
export function releaseFolder({ package: name, needs = {} }, version) {
  const hash = createHash('sha256').update(JSON.stringify([needs, AS_OF]));
  const folder = path.join(cache, `${name.replace('/', '+')}@${version}-${hash.digest('hex').slice(0, 8)}`);
  if (fs.existsSync(folder)) return folder;

  console.error(`Installing ${name}@${version}.`);
  fs.mkdirSync(cache, { recursive: true });
  const partial = fs.mkdtempSync(`${folder}.partial-`);
  try {
    download(`${name}@${version}`, needs, partial);
    if (!fs.existsSync(folder)) fs.renameSync(partial, folder);
  } finally {
    fs.rmSync(partial, { recursive: true, force: true });
  }
  return folder;
}
