import fs from 'node:fs';
import path from 'node:path';
// Version 18 takes 70 ms longer to load.
import yargs from 'yargs/yargs';
import { agents } from './flags/agents.js';
import { generating } from './flags/generating.js';
import { http } from './flags/http.js';
import { listing } from './flags/listing.js';
import { mock } from './flags/mock.js';
import { replaying } from './flags/replaying.js';
import { type CommandLine, type Definition, toggle } from './flags/shared.js';
import { stores } from './flags/stores.js';
import { verifying } from './flags/verifying.js';
import { viewing } from './flags/viewing.js';
import { takeInspectFlags } from './inspect-flag.js';
import { UsageError } from './usage-error.js';

/** Runs the command that the arguments name, and gives its exit status. */
export async function runCommandLine(given: string[]): Promise<number> {
  const { version } = JSON.parse(fs.readFileSync(path.join(__dirname, '../../package.json'), 'utf8'));
  const { args, inspect } = takeInspectFlags(given);
  const definitions: Definition[] = [
    listing,
    replaying(inspect),
    viewing,
    verifying,
    generating,
    http,
    mock,
    agents,
    stores,
  ];
  let status = 0;
  const done = (exit: number): void => {
    status = exit;
  };

  const line: CommandLine = yargs(args)
    .scriptName('seam-agent')
    .usage('$0 <command>\n\nRecord with: node --import seam-agent app.js')
    .parserConfiguration({ 'dot-notation': false, 'populate--': true, 'parse-positional-numbers': false })
    .option('json', toggle('Write one JSON value to stdout, and nothing else'));
  await definitions
    .reduce((defined, define) => define(defined, done), line)
    .demandCommand(1, 'Name a command, such as list, show or replay')
    .recommendCommands()
    .strict()
    .version(version)
    .alias('help', 'h')
    .locale('en')
    .wrap(Math.min(110, process.stdout.columns || 110))
    .exitProcess(false)
    .fail((message, error) => {
      // yargs wraps what a flag's check throws in an error of its own.
      throw error && error.name !== 'YError'
        ? error
        : new UsageError(`${message}\n\`seam-agent --help\` shows the usage.`);
    })
    .parseAsync();
  return status;
}
