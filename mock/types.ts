// What a mock file exports, and what its functions are given. docs/mock.md describes each key.
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';

// biome-ignore lint/suspicious/noExplicitAny: a body is whatever the client sent, and a mock should not have to cast it
type Loose = any;

export interface UploadedFile {
  filename: string;
  type: string;
  size: number;
  data: Buffer;
}

export interface MockRequest {
  method: string;
  /** The path and the query, after any rewrite. */
  url: string;
  path: string;
  params: Record<string, string>;
  /** A name that is given several times has a list. */
  query: Record<string, string | string[] | undefined>;
  headers: IncomingHttpHeaders;
  cookies: Record<string, string | undefined>;
  /** Parsed JSON, a form's fields, text, or a Buffer. */
  body: Loose;
  /** The files of a multipart body, by field. */
  files: Record<string, UploadedFile | UploadedFile[] | undefined>;
}

export type ReplyHeaders = Record<string, string | number | string[] | undefined>;

export interface Reply {
  status: number;
  headers: ReplyHeaders;
  body?: Loose;
}

type OfRequest<T> = T | ((request: MockRequest) => T | Promise<T>);
/** It may change `reply.status` and `reply.headers`. What it returns is sent as it is, and is no template. */
export type BodyFunction = (request: MockRequest, reply: Reply) => unknown;
export type Template =
  | string
  | number
  | boolean
  | null
  | undefined
  | RegExp
  | Date
  | Uint8Array
  | BodyFunction
  | readonly Template[]
  | { [key: string]: Template };
export type Predicate = (request: MockRequest) => unknown;
export type Next = (error?: unknown) => void;

export type RawRequest = IncomingMessage & Pick<MockRequest, 'params' | 'query' | 'cookies' | 'body' | 'files'>;
export interface RawResponse extends ServerResponse {
  status(code: number): this;
  set(name: string, value: string | string[]): this;
  json(body: unknown): this;
  send(body?: unknown): this;
}
export type RawHandler = (req: RawRequest, res: RawResponse, next: Next) => unknown;

/** A WebSocket of the `ws` package. */
export interface MockSocket {
  send(data: string | Uint8Array): void;
  close(code?: number, reason?: string): void;
  on(event: 'message', listener: (data: Buffer, isBinary: boolean) => void): this;
  on(event: 'close', listener: (code: number) => void): this;
}
export type SocketHandler = (socket: MockSocket, request: MockRequest) => unknown;

export interface Rule {
  /** In a list of rules, what the key would be. */
  route?: string | RegExp;
  method?: string;
  /** A further condition: on the path, or on the whole request. */
  match?: RegExp | Predicate;
  status?: OfRequest<number>;
  headers?: OfRequest<ReplyHeaders>;
  /** Milliseconds, or the least and the most. */
  delay?: OfRequest<number | [number, number]>;
  body?: Template | object;
  /** With false, the body is sent as it is written. */
  template?: boolean;
  encoding?: 'base64';
  /** True, or the name of the query's parameter if that is not `callback`. */
  jsonp?: boolean | string;
  handler?: RawHandler;
}

export interface SocketRule extends Pick<Rule, 'match' | 'body' | 'template'> {
  /** Milliseconds after which the body is sent again. */
  interval?: number;
  /** What it returns is sent back. */
  onMessage?(message: Loose, request: MockRequest): unknown;
  onConnect?: SocketHandler;
}

export interface PluginApi {
  /** Adds rules after the file's own. */
  route(route: string | RegExp, rule: Rule | SocketRule | RawHandler): void;
  /** Runs before every rule, with the body unread. */
  use(handler: RawHandler): void;
  /** Sees each reply of a rule, of `db` and of OpenAPI before it is sent, and may change it. */
  onReply(listener: (reply: Reply, request: MockRequest) => unknown): void;
  /** Adds `@name` to templates. */
  placeholder(name: string, make: (...args: Loose[]) => unknown): void;
}
export type Plugin = ((api: PluginApi) => unknown) | { name?: string; setup(api: PluginApi): unknown };

export interface Upstream {
  target: string;
  /** The Host header, where that is not the target's. */
  host?: string;
  headers?: Record<string, string>;
  /** Takes the prefix off the path. */
  strip?: boolean;
}

/** The paths of two PEM files. */
export interface KeyPair {
  cert: string;
  key: string;
}

export interface MockConfig {
  routes?: Record<string, Rule | RawHandler | string | unknown[]> | (Rule & SocketRule)[];
  /** By path. `"WS /path"` in `routes` says the same. */
  websockets?: Record<string, SocketRule | SocketHandler>;
  db?: string | Record<string, unknown>;
  static?: string | Record<string, string | { folder: string; fallback?: string }>;
  rewrites?: Record<string, string>;
  plugins?: Plugin[];
  openapi?: string | object;
  validate?: boolean;
  from?: string | false;
  proxy?: string | Record<string, string | Upstream>;
  hosts?: Record<string, string>;
  insecure?: boolean;
  proxyTimeout?: number;
  record?: boolean;
  cors?: boolean | string | (string | RegExp)[];
  allowedHosts?: string[];
  bodyLimit?: number | string;
  port?: number;
  host?: string;
  https?: KeyPair;
  forward?: boolean | { hosts?: string[]; clients?: string[]; ca?: KeyPair };
}

/** A key that is given here replaces the mock file's. */
export interface MockOptions extends MockConfig {
  /** Where the mock file is looked for, and what paths in these options start from. */
  cwd?: string;
  /** The mock file, or false for none. */
  config?: string | false;
  /** Gets warnings, and word of reloads. By default they go to stderr. */
  log?(message: string): void;
}
