const NativeError = Error;

/**
 * V8 writes a stack when it is first read, through any formatter that the app has set. During `work`, ours gets the
 * call sites and throws instead, so that the app's does not run and the stack is still unwritten when the app reads it.
 */
export function withoutWritingStacks<T>(work: () => T, take?: (sites: NodeJS.CallSite[]) => void): T | undefined {
  const formatter = Reflect.getOwnPropertyDescriptor(NativeError, 'prepareStackTrace');
  const value = (_: unknown, sites: NodeJS.CallSite[]): never => {
    take?.(sites);
    throw sites;
  };
  if (!Reflect.defineProperty(NativeError, 'prepareStackTrace', { value, configurable: true })) return undefined;
  try {
    return work();
  } catch {
    return undefined;
  } finally {
    if (formatter) Reflect.defineProperty(NativeError, 'prepareStackTrace', formatter);
    else Reflect.deleteProperty(NativeError, 'prepareStackTrace');
  }
}
