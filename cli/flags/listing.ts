import { readOperands } from '../operands.js';
import { UsageError } from '../usage-error.js';
import { type Definition, N, PATH, SELECTION, text, toggle } from './shared.js';

export const listing: Definition = (line, done) =>
  line
    .command(
      'list [path]',
      'List the recordings',
      (command) =>
        command.positional('path', PATH).options({
          failed: toggle('Only calls that failed'),
          method: SELECTION.method,
          route: SELECTION.route,
          tag: SELECTION.tag,
          since: SELECTION.since,
          trace: text('Only requests of this W3C trace, by its id'),
        }),
      async (options) => done(await (await import('../commands/list.js')).run(options)),
    )
    .command(
      'show [path] [n]',
      "Show a recording's cause, arguments, call tree, outside calls and outcome",
      (command) => command.positional('path', PATH).positional('n', N),
      async (options) => {
        const { path, which } = readOperands(options.path, options.n);
        if (which === undefined)
          throw new UsageError('show needs the number or id of a recording, or `last`: `seam-agent list` gives them');
        done(await (await import('../commands/show.js')).run({ path, which, json: options.json }));
      },
    );
