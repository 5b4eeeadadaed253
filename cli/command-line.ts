import fs from 'node:fs';
import path from 'node:path';
import { takeInspectFlags } from './inspect-flag.js';
import { readOperands, readReplayOperands } from './operands.js';
import { UsageError } from './usage-error.js';

const PATH = { type: 'string', describe: 'A dump or a folder of dumps (default: the dump folder)' } as const;
const N = { type: 'string', describe: "A recording's number or id" } as const;

function readTimeout(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text)) throw new UsageError(`--timeout takes a number of milliseconds, not "${text}"`);
  return Number(text) || Infinity;
}

/** Runs the command that the arguments name, and gives its exit status. Each command loads only what it needs. */
export async function runCommandLine(given: string[]): Promise<number> {
  const { default: yargs } = await import('yargs');
  const { version } = JSON.parse(fs.readFileSync(path.join(__dirname, '../../package.json'), 'utf8'));
  const { args, inspect } = takeInspectFlags(given);
  const cwd = process.cwd();
  let status = 0;

  await yargs(args)
    .scriptName('seam-agent')
    .usage('$0 <command>\n\nRecord with: node --import seam-agent app.js')
    .parserConfiguration({ 'duplicate-arguments-array': false, 'dot-notation': false })
    .option('json', { type: 'boolean', default: false, describe: 'Write one JSON value to stdout, and nothing else' })
    .command(
      'list [path]',
      'List the recordings',
      (command) => command.positional('path', PATH),
      async (options) => {
        status = await (await import('./commands/list.js')).run(options);
      },
    )
    .command(
      'show [path] [n]',
      "Show a recording's arguments, call tree, outside calls and outcome",
      (command) => command.positional('path', PATH).positional('n', N),
      async (options) => {
        const { path, which } = readOperands(options.path, options.n);
        if (which === undefined)
          throw new UsageError('show needs the number or id of a recording: `seam-agent list` gives them');
        status = await (await import('./commands/show.js')).run({ path, which, json: options.json });
      },
    )
    .command(
      'replay [path] [n]',
      'Replay a recording, or all of them; with neither, open the REPL',
      (command) =>
        command
          .positional('path', PATH)
          .positional('n', N)
          .option('all', { type: 'boolean', default: false, describe: 'Replay every recording' })
          .option('as-recorded', { type: 'boolean', default: false, describe: 'Run the source stored in the dump' })
          .option('inspect', { type: 'boolean', describe: 'Run under a debugger (=[host:]port)' })
          .option('inspect-brk', { type: 'boolean', describe: 'Wait for a debugger, and pause at once (=[host:]port)' })
          .option('timeout', { type: 'string', describe: 'Milliseconds that each replay may take; 0 for no limit' })
          .option('dumpFile', { type: 'string', alias: 'dump-file', describe: 'Another way to give the path' }),
      async (options) => {
        const { json, asRecorded, timeout } = options;
        const replay = { ...readReplayOperands(options), json, asRecorded, inspect, timeoutMs: readTimeout(timeout) };
        status = await (await import('./commands/replay.js')).run(replay);
      },
    )
    .command('init', 'Write a starter rule file', {}, async ({ json }) => {
      status = await (await import('./commands/init.js')).run({ cwd, json: json === true });
    })
    .command('check', 'Validate the rule file, and list the functions that each rule matches', {}, async ({ json }) => {
      status = await (await import('./commands/check.js')).run({ cwd, json: json === true });
    })
    .command(
      'status',
      'Show the running agents, and what each rule has seen, kept and dropped',
      (command) => command.option('all', { type: 'boolean', default: false, describe: 'Those of other folders too' }),
      async ({ all, json }) => {
        status = await (await import('./commands/status.js')).run({ cwd, all, json });
      },
    )
    .command(
      'dump [pid]',
      'Have a running agent write its windows now',
      (command) => command.positional('pid', { type: 'string', describe: 'The process, as status shows it' }),
      async ({ pid, json }) => {
        if (pid === undefined) throw new UsageError('dump needs the pid of a process: `seam-agent status` gives them');
        status = await (await import('./commands/dump.js')).run({ which: pid, json });
      },
    )
    .demandCommand(1, 'Name a command: list, show, replay, init, check, status or dump')
    .recommendCommands()
    .strict()
    .version(version)
    .alias('help', 'h')
    .locale('en')
    .wrap(Math.min(110, process.stdout.columns || 110))
    .exitProcess(false)
    .fail((message, error) => {
      throw error ?? new UsageError(`${message}\n\`seam-agent --help\` shows the usage.`);
    })
    .parseAsync();
  return status;
}
