import { type Definition, text, texts, whole } from './shared.js';

/** Without a default, so that the mock file's key counts where the flag is not given. */
const flag = (describe: string) => ({ type: 'boolean', describe }) as const;

export const mock: Definition = (line, done) =>
  line.command(
    'mock',
    'Serve rules, an OpenAPI document, recordings and a proxy, for front-end work',
    (command) =>
      command.options({
        port: {
          ...whole('--port', 'a number', 'The port; 0 for any (default: 4000, or any if that is taken)'),
          alias: 'p',
        },
        host: text('The address to listen on (default: 127.0.0.1)'),
        config: {
          ...text('The mock file (default: the nearest seam.mock.js, .mjs, .cjs and .json)'),
          alias: ['c', 'rules'],
        },
        openapi: { ...text('An OpenAPI or Swagger document: a file or a URL'), alias: 'swagger' },
        validate: flag('Answer 400 to a request that does not fit the document'),
        from: text('The recordings to answer from (default: the dump folder); --no-from for none'),
        proxy: texts('An upstream: URL, or /prefix=URL'),
        record: flag('Store each proxied exchange in the dump folder'),
        'proxy-host': text("The Host header for --proxy (default: the URL's)"),
        resolve: texts("NAME=ADDRESS: where an upstream's name leads"),
        insecure: flag("Accept any certificate of an upstream's"),
        cors: texts('A further origin that may use the server; --no-cors sends no CORS headers'),
        'allow-host': texts('A further name that the server is reached by'),
        'body-limit': text('The largest body that is read (default: 10mb)'),
        cert: text('Serve HTTPS with this certificate (PEM)'),
        key: text("The certificate's key (PEM)"),
        forward: { ...flag('Also act as a forward proxy'), alias: 'forward-proxy' },
        'forward-host': { ...texts('A host that the forward proxy mocks, and opens HTTPS for'), alias: 'intercept' },
        log: flag('Print a line for each request (default: in a terminal)'),
      }),
    async (options) => done(await (await import('../commands/mock.js')).run(options)),
  );
