/** Globals that are the same in every process. They run for real in replay, and reading them is not recorded. */
export const PURE_GLOBALS: readonly string[] = `
  Object Function Array Number Boolean String Symbol BigInt Date RegExp Math JSON Reflect Proxy Promise Intl
  Map Set WeakMap WeakSet WeakRef FinalizationRegistry
  Error AggregateError EvalError RangeError ReferenceError SyntaxError TypeError URIError
  ArrayBuffer SharedArrayBuffer DataView Atomics Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array
  Int32Array Uint32Array Float32Array Float64Array BigInt64Array BigUint64Array
  parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI decodeURIComponent escape unescape eval
  Buffer structuredClone atob btoa queueMicrotask console undefined NaN Infinity`
  .trim()
  .split(/\s+/);

// Fake timers and promise libraries replace these two, so which one the code got is recorded.
const names = new Set(PURE_GLOBALS.filter((name) => name !== 'Date' && name !== 'Promise'));

export function isPureGlobal(name: string): boolean {
  return names.has(name);
}
