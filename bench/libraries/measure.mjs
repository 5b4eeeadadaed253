// Records one library in one way, and replays what was recorded.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const here = import.meta.dirname;
const dist = path.join(here, '../../dist');

/** What the rule names. `history` counts for each function, so one that is called often cannot swell the total. */
export const WAYS = {
  caller: () => ({ method: 'app.mjs::useOnce', history: 1000 }),
  library: (library) => ({ method: `${library}::*`, history: 10 }),
};

function node(args, env) {
  const options = { cwd: here, env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: 1 << 30 };
  return spawnSync(process.execPath, args, options);
}

/** The packages that a library loads are own code with it. */
function withDependencies(library) {
  const { packages } = JSON.parse(fs.readFileSync(path.join(here, 'package-lock.json'), 'utf8'));
  const names = new Set([library]);
  for (const name of names) {
    for (const each of Object.keys(packages[`node_modules/${name}`]?.dependencies ?? {})) names.add(each);
  }
  return [...names];
}

export function measure(library, way) {
  const dumps = `.seam/${library}-${way}`;
  fs.rmSync(path.join(here, dumps), { recursive: true, force: true });
  const config = { rules: [WAYS[way](library)], include: withDependencies(library), recordDumpLocation: dumps };
  fs.writeFileSync(path.join(here, 'seam.config.json'), JSON.stringify(config));

  const env = { TZ: 'Europe/Berlin' };
  const bare = node(['app.mjs', library], env);
  if (bare.status !== 0) throw new Error(`${library} fails without the agent:\n${bare.stderr}`);
  const recorded = node(['--import', pathToFileURL(path.join(dist, 'agent/preload.js')).href, 'app.mjs', library], env);
  const replayed = node([path.join(dist, 'cli/main.js'), 'replay', dumps, '--all', '--json'], { TZ: 'America/Lima' });
  if (!replayed.stdout.startsWith('[')) throw new Error(`${library} could not be replayed:\n${replayed.stderr}`);
  const results = JSON.parse(replayed.stdout);
  if (results.length === 0) throw new Error(`nothing of ${library} was recorded:\n${recorded.stderr}`);
  return {
    changed: recorded.status !== 0 || recorded.stdout !== bare.stdout,
    warnings: recorded.stderr.split('\n').filter((line) => /cannot be|recorder failed|could not|will not/.test(line)),
    results,
  };
}
