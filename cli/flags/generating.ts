import { UsageError } from '../usage-error.js';
import { ANSWERS, type Definition, SELECTION, text, texts, toggle, whole } from './shared.js';
import { OPERANDS, readWords } from './verifying.js';

const RUNNERS = { node: 'node', 'node:test': 'node', vitest: 'vitest', jest: 'jest' } as const;

export const generating: Definition = (line, done) =>
  line
    .command(
      'record [command..]',
      'Run a command, and record every exported function that it calls: record -- node app.js',
      (command) =>
        command.positional('command', { type: 'string', array: true, describe: 'The command, after --' }).options({
          only: texts('Only these functions: a file, a folder, a name or file::name, with globs'),
          impersonate: { ...texts('Own code to treat as a dependency: a file, a class or file::name'), alias: 'stub' },
          'max-calls': whole(
            '--max-calls',
            'a number of calls',
            'Keep at most this many of a function (default: 2000)',
          ),
        }),
      async (options) => {
        const command = [...(options.command ?? []), ...((options['--'] as unknown[] | undefined) ?? [])].map(String);
        if (command.length === 0) throw new UsageError('name the command to run: seam-agent record -- node app.js');
        if (options.maxCalls === 0) throw new UsageError('--max-calls takes a number from 1 up');
        const flags = { ...options, command, maxCalls: options.maxCalls ?? 2000 };
        done(await (await import('../commands/record.js')).run(flags));
      },
    )
    .command(
      'gen-tests [path..]',
      'Write tests from the recordings, for node:test, Vitest or Jest',
      (command) =>
        command.positional('path', OPERANDS).options({
          runner: {
            ...text('The test runner (default: the one in package.json, or node)'),
            choices: Object.keys(RUNNERS),
          },
          out: text('The folder for the tests (default: test/generated)'),
          'max-tests': whole('--max-tests', 'a number of tests', 'At most this many for each function (default: 5)'),
          only: texts('Only these functions: file::name, a file or a name, with globs'),
          except: texts('Not these functions'),
          answers: ANSWERS,
          force: toggle('Overwrite files that have been edited'),
          'dry-run': toggle('Only say what would be written'),
          ...SELECTION,
        }),
      async (options) => {
        if (options.maxTests === 0) throw new UsageError('--max-tests takes a number from 1 up');
        const runner = RUNNERS[options.runner as keyof typeof RUNNERS];
        const flags = { ...options, ...readWords(options.path, options), runner };
        done(await (await import('../commands/gen-tests.js')).run(flags));
      },
    );
