import { readReplayOperands } from '../operands.js';
import type { Inspect } from '../replaying/options.js';
import { UsageError } from '../usage-error.js';
import { ANSWERS, type Definition, N, PATH, TIMEOUT, text, toggle } from './shared.js';

export const replaying =
  (inspect: Inspect | undefined): Definition =>
  (line, done) =>
    line.command(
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
            'inspect-cause': {
              type: 'boolean',
              describe: 'Wait for a debugger, and pause where the failure arises (=[host:]port)',
            },
            subject: text('Call this function in place of the recorded one: file::name'),
            answers: ANSWERS,
            timeout: TIMEOUT,
            dumpFile: { ...text('Another way to give the path'), requiresArg: false, alias: 'dump-file' },
          }),
      async (options) => {
        const { json, asRecorded, timeout, subject, answers } = options;
        if (asRecorded && subject !== undefined) throw new UsageError('give --subject or --as-recorded, not both');
        const timeoutMs = timeout === 0 ? Infinity : timeout;
        const replay = { ...readReplayOperands(options), json, asRecorded, subject, answers, inspect, timeoutMs };
        done(await (await import('../commands/replay.js')).run(replay));
      },
    );
