// Runs a package's getter only once V8 has shown that it changes nothing. A debugger previews values the same way.
import { RUNTIME } from '../../../instrument/rewrite/marker.js';
import { cursor } from '../cursor.js';
import { bindTo } from '../idle.js';
import { withoutWritingStacks } from './stack-formatter.js';

const LONGEST_MS = 20;

export type TryGetter = (getter: () => unknown, self: object) => { value: unknown } | undefined;

function connect(): import('node:inspector').Session | undefined {
  try {
    const session = new (require('node:inspector') as typeof import('node:inspector')).Session();
    session.connect();
    return session;
  } catch {
    // This Node was built without an inspector, or its permissions deny one.
    return undefined;
  }
}

export function withHarmlessGetters(work: (tryGetter: TryGetter) => void): void {
  let session: ReturnType<typeof connect> | null = null;
  const trial = { expression: `void ${RUNTIME}.trial()`, throwOnSideEffect: true, silent: true, timeout: LONGEST_MS };
  try {
    work((getter, self) => {
      if (session === null) session = connect();
      let isHarmless = false;
      cursor.trial = bindTo(getter, self);
      const judge = (error: Error | null, answer?: { exceptionDetails?: unknown }): void => {
        isHarmless = !error && !answer?.exceptionDetails;
      };
      // The inspector reads the stack of the error by which it refuses.
      return withoutWritingStacks(() => {
        session?.post('Runtime.evaluate', trial, judge);
        return isHarmless ? { value: Reflect.apply(getter, self, []) } : undefined;
      });
    });
  } finally {
    cursor.trial = undefined;
    (session as ReturnType<typeof connect> | null)?.disconnect();
  }
}
