import { readOperands, readReplayOperands } from '../operands.js';
import type { Inspect } from '../replaying/options.js';
import { UsageError } from '../usage-error.js';
import { type Definition, PATH, TIMEOUT, text, toggle } from './shared.js';

const N = { type: 'string', describe: "A recording's number or id" } as const;

export const replaying =
  (inspect: Inspect | undefined): Definition =>
  (line, done) =>
    line
      .command(
        'list [path]',
        'List the recordings',
        (command) => command.positional('path', PATH),
        async (options) => done(await (await import('../commands/list.js')).run(options)),
      )
      .command(
        'show [path] [n]',
        "Show a recording's arguments, call tree, outside calls and outcome",
        (command) => command.positional('path', PATH).positional('n', N),
        async (options) => {
          const { path, which } = readOperands(options.path, options.n);
          if (which === undefined)
            throw new UsageError('show needs the number or id of a recording: `seam-agent list` gives them');
          done(await (await import('../commands/show.js')).run({ path, which, json: options.json }));
        },
      )
      .command(
        'replay [path] [n]',
        'Replay a recording, or all of them; with neither, open the REPL',
        (command) =>
          command
            .positional('path', PATH)
            .positional('n', N)
            .options({
              all: toggle('Replay every recording'),
              'as-recorded': toggle('Run the source stored in the dump'),
              inspect: { type: 'boolean', describe: 'Run under a debugger (=[host:]port)' },
              'inspect-brk': { type: 'boolean', describe: 'Wait for a debugger, and pause at once (=[host:]port)' },
              subject: text('Call this function in place of the recorded one: file::name'),
              timeout: TIMEOUT,
              dumpFile: { ...text('Another way to give the path'), requiresArg: false, alias: 'dump-file' },
            }),
        async (options) => {
          const { json, asRecorded, timeout, subject } = options;
          if (asRecorded && subject !== undefined) throw new UsageError('give --subject or --as-recorded, not both');
          const timeoutMs = timeout === 0 ? Infinity : timeout;
          const replay = { ...readReplayOperands(options), json, asRecorded, subject, inspect, timeoutMs };
          done(await (await import('../commands/replay.js')).run(replay));
        },
      );
