import fs from 'node:fs';
import { DumpError } from '../../recording/dump/error.js';
import type { Store } from '../../recording/store/store.js';
import { DEFAULT_ADDRESS } from '../../replay/debugger/address.js';
import { startViewer } from '../../viewer/server/server.js';
import { currentStatus, findAgents } from '../agents.js';
import { mistakesIn, publish, reportedAgents } from '../fleet.js';
import { displayPath, openRecordings } from '../recordings.js';
import { DebugTarget } from '../replaying/debug-target.js';
import { write, writeLines } from '../terminal/output.js';
import { count, inertJson, inertLine } from '../terminal/text.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

interface Options {
  path?: string;
  port: number;
  debugPort?: number;
  asRecorded: boolean;
  json: boolean;
}

function realPath(file: string): string {
  return fs.existsSync(file) ? fs.realpathSync(file) : file;
}

/** Those of this project or this dump folder on this machine, and those that report to the store. */
async function agentsOf(root: string, store: Store) {
  const ours = (await findAgents()).filter(
    ({ status }) => status.root === realPath(root) || realPath(status.dumpFolder) === realPath(store.name),
  );
  const here = (await Promise.all(ours.map(currentStatus))).flat();
  const reported = store.fleet ? await reportedAgents(store.fleet) : [];
  return [...here, ...reported.filter(({ host, pid }) => !here.some((each) => each.host === host && each.pid === pid))];
}

/** After the first signal, a second ends the process at once. */
function nextSignal(): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      for (const signal of SIGNALS) process.off(signal, end);
      resolve();
    };
    for (const signal of SIGNALS) process.on(signal, end);
  });
}

export async function run({ path, port, debugPort, asRecorded, json }: Options): Promise<number> {
  const { root, store, dumps, entries } = await openRecordings(path);
  const viewer = await startViewer(
    {
      root,
      store,
      entries,
      asRecorded,
      debugAddress: { ...DEFAULT_ADDRESS, port: debugPort },
      newDebuggee: (options) => new DebugTarget(options),
      agents: () => agentsOf(root, store),
      mistakesIn,
      async publish(publication) {
        if (!store.fleet) throw new DumpError('only a database takes published rules');
        await publish(store.fleet, publication);
      },
    },
    port,
  );
  const ended = nextSignal();
  const what = inertLine(`${count(entries.length, 'recording')} in ${store.fleet ? store.name : displayPath(dumps)}`);
  // On one line, since a reader cannot wait for the end of the output.
  if (json) write(`${inertJson({ url: viewer.url, port: viewer.port })}\n`);
  else writeLines([viewer.url, `Open this URL in a browser: ${what}. Ctrl+C ends the viewer.`]);
  await ended;
  await viewer.close();
  return 0;
}
