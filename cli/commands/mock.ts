import type { IncomingMessage, ServerResponse } from 'node:http';
import { messageOf } from '../../mock/error.js';
import { type MockServer, startMock } from '../../mock/server.js';
import { SOURCE_HEADER } from '../../mock/source.js';
import type { MockOptions } from '../../mock/types.js';
import { displayPath } from '../recordings.js';
import { dim } from '../terminal/colour.js';
import { warn, write, writeLines } from '../terminal/output.js';
import { inertJson, inertLine } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';

interface Flags
  extends Pick<
    MockOptions,
    'port' | 'host' | 'config' | 'openapi' | 'validate' | 'from' | 'record' | 'insecure' | 'bodyLimit'
  > {
  proxy?: string[];
  proxyHost?: string;
  resolve?: string[];
  /** `--no-cors` gives false. */
  cors?: (string | false)[];
  allowHost?: string[];
  cert?: string;
  key?: string;
  forward?: boolean;
  forwardHost?: string[];
  log?: boolean;
  json: boolean;
}

const listOf = (given: string[] | undefined): string[] | undefined => given?.flatMap((each) => String(each).split(','));

function proxyOf({ proxy, proxyHost: host }: Flags): MockOptions['proxy'] {
  if (!proxy && host) throw new UsageError('--proxy-host goes with --proxy');
  const upstreams = proxy?.map((given) => {
    const [, prefix = '/', target = given] = /^(\/[^=]*)=(.*)$/s.exec(given) ?? [];
    return [prefix, { target, host }];
  });
  return upstreams && Object.fromEntries(upstreams);
}

function hostOf(given: string): [name: string, address: string] {
  const [, name, address] = /^([\w.-]+)[=:](.+)$/.exec(given) ?? [];
  if (!name) throw new UsageError(`--resolve takes NAME=ADDRESS, such as api.example.com=127.0.0.1, not "${given}"`);
  return [name, address];
}

function optionsOf(flags: Flags): MockOptions {
  const { port, host, config, openapi, validate, from, record, insecure, bodyLimit, cert, key, cors, forwardHost } =
    flags;
  if (!cert !== !key) throw new UsageError('HTTPS needs both --cert and --key');
  return {
    ...{ port, host, config, openapi, validate, from, record, insecure, bodyLimit },
    proxy: proxyOf(flags),
    hosts: flags.resolve && Object.fromEntries(flags.resolve.map(hostOf)),
    cors: cors?.includes(false) ? false : listOf(cors as string[] | undefined),
    allowedHosts: listOf(flags.allowHost),
    https: cert && key ? { cert, key } : undefined,
    forward: forwardHost ? { hosts: listOf(forwardHost) } : flags.forward,
    log: warn,
  };
}

function* greeting({ url, files, authority, hasNoRecordings }: MockServer, flags: Flags): Generator<string> {
  yield `Mock server at ${url}`;
  if (hasNoRecordings && files.length === 0 && !(flags.openapi || flags.proxy || flags.forward || flags.forwardHost))
    yield 'It has nothing to serve yet. Write seam.mock.js, give --openapi or --proxy, or record requests with a route rule.';
  if (files.length > 0) yield `Rules: ${inertLine(files.map(displayPath).join(', '))}`;
  if (authority)
    yield `A device must trust ${inertLine(displayPath(authority.file))}, which it can get at ${new URL(authority.url).pathname}`;
}

/** Without the query, which may hold a secret. */
function logRequest({ method, url = '' }: IncomingMessage, res: ServerResponse): void {
  const asked = inertLine(`${method} ${url.replace(/\?.*/s, '')}`);
  res.once('close', () =>
    writeLines([
      `${asked}  ${res.headersSent ? res.statusCode : 'abandoned'}  ${dim(String(res.getHeader(SOURCE_HEADER) ?? ''))}`,
    ]),
  );
}

export async function run(flags: Flags): Promise<number> {
  const mock = await startMock(optionsOf(flags));
  const { url, port, files, authority } = mock;
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  // A rule's timer or listener may throw long after its request.
  process.on('uncaughtException', (error) => warn(`a rule failed: ${messageOf(error)}`));
  if (flags.json) write(`${inertJson({ url, port, files, authority })}\n`);
  else writeLines(greeting(mock, flags));
  if (!flags.json && (flags.log ?? process.stdout.isTTY)) mock.server.prependListener('request', logRequest);
  await stopped;
  await mock.close();
  // A mock file's timers would keep the process alive.
  setTimeout(() => process.exit(0), 100).unref();
  return 0;
}
