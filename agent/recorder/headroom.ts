const FILLER: undefined[] = new Array(6000).fill(undefined);
const ignore = (): void => {};

/**
 * Throws a RangeError where little of the stack is left. V8 aborts the process if the stack overflows while it
 * compiles a regular expression, so this comes before any that may run deep within the app's recursion.
 */
export function needHeadroom(): void {
  Reflect.apply(ignore, undefined, FILLER);
}
