// For frameworks that take something else than `(req, res, next)`. Each names only the little that it uses of them.
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createMock, type Mock } from './middleware.js';
import type { MockOptions, Next } from './types.js';

interface KoaContext {
  req: IncomingMessage;
  res: ServerResponse;
  request: object;
  respond?: boolean;
}

export type KoaMock = ((context: KoaContext, next: () => Promise<unknown>) => Promise<void>) &
  Pick<Mock, 'ready' | 'attach' | 'close'>;

export function koaMock(given: MockOptions | Mock = {}): KoaMock {
  const { answer, ready, attach, close } = typeof given === 'function' ? given : createMock(given);
  const middleware = async (context: KoaContext, next: () => Promise<unknown>): Promise<void> => {
    const { req, res, request } = context;
    if ('body' in request) Reflect.set(req, 'body', request.body);
    // Koa begins with 404, which a raw handler does not expect.
    const { statusCode } = res;
    res.statusCode = 200;
    if (await answer(req, res)) context.respond = false;
    else {
      res.statusCode = statusCode;
      await next();
    }
  };
  return Object.assign(middleware, { ready, attach, close });
}

interface ViteServer {
  config: { root: string };
  middlewares: { use(handler: (req: IncomingMessage, res: ServerResponse, next: Next) => void): unknown };
  httpServer: EventEmitter | null;
}

export interface VitePlugin {
  name: string;
  configureServer(server: ViteServer): Promise<void>;
  configurePreviewServer(server: ViteServer): Promise<void>;
}

export function viteMock(options: MockOptions = {}): VitePlugin {
  async function configure({ config, middlewares, httpServer }: ViteServer): Promise<void> {
    const mock = createMock({ cwd: config.root, ...options });
    await mock.ready;
    middlewares.use(mock);
    if (!httpServer) return;
    mock.attach(httpServer);
    httpServer.once('close', mock.close);
  }
  return { name: 'seam-agent-mock', configureServer: configure, configurePreviewServer: configure };
}
