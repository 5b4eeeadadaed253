#!/usr/bin/env node
import { runCommandLine } from './command-line.js';
import { explain } from './explain.js';
import { closeRecordings } from './recordings.js';
import { warn, watchOutput, writeJson } from './terminal/output.js';

async function main(args: string[]): Promise<number> {
  watchOutput();
  try {
    return await runCommandLine(args);
  } catch (error) {
    const message = explain(error);
    warn(message);
    if (args.includes('--json')) writeJson({ error: { name: error instanceof Error ? error.name : 'Error', message } });
    return 2;
  } finally {
    await closeRecordings();
  }
}

// Not process.exit, which would drop output that a pipe has not taken yet.
main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
