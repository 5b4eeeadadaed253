import { UsageError } from '../usage-error.js';
import { type Definition, texts, whole } from './shared.js';

export const generating: Definition = (line, done) =>
  line.command(
    'record [command..]',
    'Run a command, and record every exported function that it calls: record -- node app.js',
    (command) =>
      command.positional('command', { type: 'string', array: true, describe: 'The command, after --' }).options({
        only: texts('Only these functions: a file, a folder, a name or file::name, with globs'),
        'max-calls': whole('--max-calls', 'a number of calls', 'Keep at most this many of a function (default: 2000)'),
      }),
    async (options) => {
      const command = [...(options.command ?? []), ...((options['--'] as unknown[] | undefined) ?? [])].map(String);
      if (command.length === 0) throw new UsageError('name the command to run: seam-agent record -- node app.js');
      if (options.maxCalls === 0) throw new UsageError('--max-calls takes a number from 1 up');
      const flags = { ...options, command, maxCalls: options.maxCalls ?? 2000 };
      done(await (await import('../commands/record.js')).run(flags));
    },
  );
