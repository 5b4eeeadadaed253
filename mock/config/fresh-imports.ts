// Node keeps an ES module for good. A mock file is therefore imported under a new query each time, and these hooks
// pass that query on to the files that it imports by a relative path.
import type { MessagePort } from 'node:worker_threads';

export const MARK = '?seam-mock=';
let port: MessagePort | undefined;

interface Resolved {
  url: string;
}

export function marked<R extends Resolved>(specifier: string, parentURL: string | undefined, resolved: R): R {
  const at = parentURL?.indexOf(MARK) ?? -1;
  const isOwn = /^[.#]/.test(specifier) && /^file:[^?]*$/.test(resolved.url);
  return at >= 0 && isOwn ? { ...resolved, url: resolved.url + parentURL?.slice(at) } : resolved;
}

// Where Node has no hooks on the main thread, `module.register` loads this file and calls these two.

export function initialize(data: { port: MessagePort }): void {
  port = data.port;
}

export async function resolve(
  specifier: string,
  context: { parentURL?: string },
  next: (specifier: string, context: object) => Promise<Resolved>,
): Promise<Resolved> {
  const resolved = marked(specifier, context.parentURL, await next(specifier, context));
  if (resolved.url.includes(MARK)) port?.postMessage(resolved.url);
  return resolved;
}
