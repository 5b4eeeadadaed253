import { type Debugger, Session as Inspector, type Runtime } from 'node:inspector';
import { scriptsByHash } from '../source/scripts.js';

/** Where in a compiled script something was thrown, as the inspector counts. */
export interface ThrowSite {
  hash: string;
  line: number;
  column: number;
}

const RECEIVER = '$seamThrown';

/** Tells of each value that own code throws or rejects with, V8's own errors included. Gives the function that stops. */
export function watchThrows(tell: (value: unknown, site: ThrowSite) => void): () => void {
  const inspector = new Inspector();
  const hashes = new Map<string, string>();
  let site: ThrowSite;
  Reflect.defineProperty(globalThis, RECEIVER, { value: (value: unknown) => tell(value, site), configurable: true });
  inspector.connect();
  inspector.on('Debugger.scriptParsed', ({ params }) => hashes.set(params.scriptId, params.hash));
  // Within one thread, each request is answered before `post` returns.
  inspector.on('Debugger.paused', ({ params }: { params: Debugger.PausedEventDataType }) => {
    const { scriptId, lineNumber, columnNumber = 0 } = params.callFrames[0]?.location ?? {};
    site = { hash: hashes.get(scriptId) ?? '', line: lineNumber, column: columnNumber };
    const { objectId, value, unserializableValue } = (params.data ?? {}) as Runtime.RemoteObject;
    if (/^(exception|promiseRejection)$/.test(params.reason) && scriptsByHash.has(site.hash)) {
      inspector.post('Runtime.callFunctionOn', {
        objectId: params.callFrames[0].scopeChain.at(-1)?.object.objectId,
        functionDeclaration: `(value) => ${RECEIVER}(value)`,
        arguments: [{ objectId, value, unserializableValue }],
      });
    }
    inspector.post('Debugger.resume');
  });
  inspector.post('Debugger.enable');
  inspector.post('Debugger.setPauseOnExceptions', { state: 'all' });
  return () => inspector.disconnect();
}
