// The peers are set up to send nothing. A network namespace that has only loopback makes sure of it.
import { spawnSync } from 'node:child_process';
import os from 'node:os';

const UNSHARE = [
  '--map-root-user',
  '--net',
  'sh',
  '-c',
  'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"',
  'sh',
];

export function hasOnlyLoopback() {
  return Object.values(os.networkInterfaces()).every((addresses) => addresses.every(({ internal }) => internal));
}

/** Runs this command again in a namespace, and gives its exit status; or undefined where the system allows none. */
export function rerunOnLoopback() {
  if (spawnSync('unshare', [...UNSHARE, 'true']).status !== 0) return undefined;
  return (
    spawnSync('unshare', [...UNSHARE, process.execPath, ...process.argv.slice(1)], { stdio: 'inherit' }).status ?? 1
  );
}
