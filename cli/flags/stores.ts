import { type Definition, PATH, SELECTION, STORE, text, texts, toggle, whole } from './shared.js';

const ENVIRONMENT =
  "For agents with this SEAM_ENV, or * for any (default: this shell's SEAM_ENV, else agents with none)";

export const stores: Definition = (line, done) =>
  line
    .command(
      'pull [path] [file]',
      "Save a store's recordings as one dump",
      (command) =>
        command
          .positional('path', PATH)
          .positional('file', { type: 'string', describe: 'Another way to give --out' })
          .options({
            out: { ...text('The dump to write, or its folder (default: pulled-TIME.seam)'), alias: ['o', 'output'] },
            force: toggle('Replace the dump if it exists'),
            ...SELECTION,
            app: texts('Only this app'),
            environment: { ...texts('Only this environment'), alias: 'env' },
            host: texts('Only this host'),
          }),
      async (options) => done(await (await import('../commands/pull.js')).run(options)),
    )
    .command(
      'push [dumps] [path]',
      'Ship the dumps that wait for the store, or copy other dumps into it',
      (command) =>
        command
          .positional('dumps', { type: 'string', describe: 'A dump or a folder of dumps (default: those that wait)' })
          .positional('path', STORE),
      async (options) => done(await (await import('../commands/push.js')).run(options)),
    )
    .command(
      'publish [path] [file]',
      "Publish rules to a store's agents; with no file, show what is published",
      (command) =>
        command
          .positional('path', STORE)
          .positional('file', { type: 'string', describe: 'JSON or YAML with "rules", as in a rule file' })
          .options({
            app: text("The app whose agents follow them (default: the rule file's)"),
            environment: { ...text(ENVIRONMENT), alias: 'env' },
            'max-hosts': whole('--max-hosts', 'a number of hosts', 'How many hosts follow them at once'),
            clear: toggle('Withdraw the published rules'),
          }),
      async (options) => done(await (await import('../commands/publish.js')).run(options)),
    )
    .command(
      'retention [path] [age]',
      'Set how long a store keeps recordings, and delete older ones; with no age, show it',
      (command) =>
        command
          .positional('path', STORE)
          .positional('age', { type: 'string', describe: 'Such as 12h or 30d, or off' })
          .option('app', text('For this app only')),
      async (options) => done(await (await import('../commands/retention.js')).run(options)),
    );
