/** Whether one of the `depth` nearest callers of `fn` is in this file of Node's ES module loader. */
export function isCalledFrom(file: 'load' | 'loader', fn: (...args: never[]) => unknown, depth: number): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.stackTraceLimit = depth;
    Error.prepareStackTrace = (_, sites) => sites;
    Error.captureStackTrace(holder, fn);
    return holder.stack?.some((site) => site.getFileName() === `node:internal/modules/esm/${file}`) ?? false;
  } catch {
    return false;
  } finally {
    // With --frozen-intrinsics these are read-only, and Reflect.set does not throw.
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}
