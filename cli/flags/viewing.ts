import { UsageError } from '../usage-error.js';
import { type Definition, PATH, toggle, whole } from './shared.js';

const LAST_PORT = 65_535;

export const viewing: Definition = (line, done) =>
  line.command(
    'view [path]',
    'See the recordings in a browser',
    (command) =>
      command.positional('path', PATH).options({
        port: { ...whole('--port', 'a port number', 'The port, on 127.0.0.1 (default: a free one)'), alias: 'p' },
        'debug-port': whole('--debug-port', 'a port number', 'The port that "Debug" opens (default: 9229 if free)'),
        'as-recorded': toggle('Replay, debug and travel through the source stored in the dump'),
      }),
    async ({ path, port = 0, debugPort, asRecorded, json }) => {
      if (Math.max(port, debugPort ?? 0) > LAST_PORT) throw new UsageError(`a port is a number from 0 to ${LAST_PORT}`);
      done(await (await import('../commands/view.js')).run({ path, port, debugPort, asRecorded, json }));
    },
  );
