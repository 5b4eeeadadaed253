import { UsageError } from '../usage-error.js';
import { type Definition, STORE, toggle } from './shared.js';

export const agents: Definition = (line, done) =>
  line
    .command(
      'init',
      'Write a rule file that catches the first failure',
      (command) => command.option('vscode', toggle('Add a VS Code launch configuration that debugs the last failure')),
      async ({ json, vscode }) =>
        done(await (await import('../commands/init.js')).run({ cwd: process.cwd(), vscode, json: json === true })),
    )
    .command('check', 'Validate the rule file, and list the functions that each rule matches', {}, async ({ json }) =>
      done(await (await import('../commands/check.js')).run({ cwd: process.cwd(), json: json === true })),
    )
    .command(
      'status [path]',
      'Show the running agents, and what each rule has seen, kept and dropped',
      (command) => command.positional('path', STORE).option('all', toggle('Those of other folders too')),
      async ({ path, all, json }) =>
        done(await (await import('../commands/status.js')).run({ cwd: process.cwd(), path, all, json })),
    )
    .command(
      'dump [pid]',
      'Have a running agent write its windows now',
      (command) => command.positional('pid', { type: 'string', describe: 'The process, as status shows it' }),
      async ({ pid, json }) => {
        if (pid === undefined) throw new UsageError('dump needs the pid of a process: `seam-agent status` gives them');
        done(await (await import('../commands/dump.js')).run({ which: pid, json }));
      },
    );
