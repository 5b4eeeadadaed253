import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { benchFolder } from './app.mjs';

const manifestIn = (folder) => JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));

function installedVersion(name) {
  const folder = path.join(benchFolder, 'node_modules', name);
  return fs.existsSync(path.join(folder, 'package.json')) ? manifestIn(folder).version : undefined;
}

export const pinnedVersions = manifestIn(benchFolder).dependencies;

/** Installs the peers and the load generator, unless they are there at their pinned versions. */
export function installPeers() {
  if (Object.entries(pinnedVersions).every(([name, version]) => installedVersion(name) === version)) return;
  console.error('Installing the peers and the load generator in bench/node_modules.');
  execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: benchFolder, stdio: ['ignore', 2, 2] });
}
