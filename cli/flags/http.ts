import { type Operands, readOperands } from '../operands.js';
import { UsageError } from '../usage-error.js';
import { type Definition, PATH, SELECTION, text, texts, toggle, whole } from './shared.js';

const { method: _, ...REQUESTS } = SELECTION;
const N = { type: 'string', describe: "A recording's number or id" } as const;

/** Names `path` even where the one word is a recording, so that it replaces the word as it was parsed. */
const operandsOf = ({ path, n }: { path?: string; n?: string }): Operands => ({
  path: undefined,
  ...readOperands(path, n),
});

const traffic: Definition = (line, done) =>
  line.command(
    'traffic [path] [n]',
    'Send recorded requests to a running build, and compare its responses',
    (command) =>
      command
        .positional('path', PATH)
        .positional('n', N)
        .options({
          target: text('Where to send them, such as http://localhost:3000 (required)'),
          qps: text('Requests a second, at most (default: 10)'),
          concurrency: whole('--concurrency', 'a number', 'Requests under way at once (default: 1, in order)'),
          header: { ...texts('"Name: value" in place of the recorded header; "Name:" removes it'), alias: 'H' },
          ignore: texts('A path not to compare, such as "**.updatedAt" or "headers.x-version"'),
          'ignore-header': texts('A response header not to compare'),
          timeout: whole('--timeout', 'a number of milliseconds', 'For each request (default: 30000); 0 for no limit'),
          insecure: toggle("Accept any certificate of the target's"),
          ...REQUESTS,
        }),
    async (options) => done(await (await import('../commands/traffic.js')).run({ ...options, ...operandsOf(options) })),
  );

const exchanging: Definition = (line, done) =>
  line
    .command(
      'export [path] [n]',
      'Write recorded requests as a HAR file, or as curl commands',
      (command) =>
        command
          .positional('path', PATH)
          .positional('n', N)
          .options({
            format: text('har (the default) or curl'),
            har: toggle('The same as --format har'),
            curl: toggle('The same as --format curl'),
            out: { ...text('The file to write (default: stdout)'), alias: ['o', 'output'] },
            target: text('For curl: the URL to send to (default: where the request went)'),
            ...REQUESTS,
          }),
      async (options) => {
        const named = [options.format?.toLowerCase(), options.har && 'har', options.curl && 'curl'];
        const [format = 'har', other] = new Set(named.filter((each) => typeof each === 'string'));
        if (other || (format !== 'har' && format !== 'curl'))
          throw new UsageError('export takes one format: har or curl');
        const operands = operandsOf(options);
        done(await (await import('../commands/export.js')).run({ ...options, ...operands, format }));
      },
    )
    .command(
      'import [file] [path]',
      "Store a HAR file's entries as recordings",
      (command) =>
        command
          .positional('file', { type: 'string', describe: 'A HAR file, as a browser saves it' })
          .positional('path', { ...PATH, describe: 'The folder of dumps to add them to (default: the dump folder)' }),
      async ({ file, path, json }) => {
        if (!file) throw new UsageError('import needs a HAR file');
        done(await (await import('../commands/import.js')).run({ file, path, json }));
      },
    );

export const http: Definition = (line, done) => exchanging(traffic(line, done), done);
