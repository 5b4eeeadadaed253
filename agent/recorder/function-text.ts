import shimmer from 'shimmer';
import { readFunctionMark } from '../../instrument/rewrite/marker.js';
import { builtins } from '../../recording/builtins.js';
import { modulesById, nativeToString } from './modules.js';

/** Functions of ours that stand for another, whose text they show. */
export const standsFor = new WeakMap<object, object>();

function textOf(fn: unknown): string {
  const original = standsFor.get(fn as object);
  if (original) return textOf(original);
  const text: string = Reflect.apply(nativeToString, fn, []);
  const mark = readFunctionMark(text);
  const manifest = mark && modulesById.get(mark.module)?.manifest;
  const unit = mark && manifest?.units[mark.index];
  return manifest && unit ? manifest.source.code.slice(unit.start, unit.end) : text;
}

/** Makes a rewritten function show its original text, which apps parse, or send to workers and browsers. */
export function showOriginalText(): void {
  const replacement = {
    toString(this: unknown): string {
      return textOf(this);
    },
  }.toString;
  shimmer.wrap(Function.prototype, 'toString', () => replacement);
  // shimmer leaves its own properties on what it installs.
  for (const key of ['__original', '__unwrap', '__wrapped']) Reflect.deleteProperty(replacement, key);
  standsFor.set(replacement, nativeToString);
  const builtin = builtins.get(nativeToString);
  if (builtin) builtins.set(replacement, builtin);
}
