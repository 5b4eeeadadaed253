// The parts of HAR 1.2 that hold an exchange.

export interface Pair {
  name: string;
  value: string;
}

interface HarMessage {
  httpVersion: string;
  cookies: Pair[];
  headers: Pair[];
  headersSize: number;
  bodySize: number;
}

interface Content {
  mimeType: string;
  text?: string;
  encoding?: 'base64';
  /** HAR gives a request's body no `encoding`, and the name of an added field begins so. */
  _encoding?: 'base64';
  /** Why the body is not whole. */
  _cut?: string;
}

export interface HarEntry {
  startedDateTime: string;
  time: number;
  request: HarMessage & { method: string; url: string; queryString: Pair[]; postData?: Content & { params?: Pair[] } };
  /** Status 0 says that none came. */
  response: HarMessage & {
    status: number;
    statusText: string;
    redirectURL: string;
    content: Content & { size: number };
  };
  cache: object;
  timings: { send: number; wait: number; receive: number };
}
