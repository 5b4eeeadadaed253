import { fileURLToPath } from 'node:url';
import { declaredFormat, TYPESCRIPT_FILE } from '../module-format.js';
import { hasFlag } from '../node-flags.js';
import type { Transform } from '../transform.js';

/** The path of a file that the loader asks for, if it may be an ES module that we rewrite. */
export function wantedPath(transform: Transform, url: unknown): string | undefined {
  if (!(url instanceof URL) || url.protocol !== 'file:') return undefined;
  if (!/(?:\.m?[jt]s|\/[^./]+)$/.test(url.pathname) || /%2f|%5c/i.test(url.pathname)) return undefined;
  const path = fileURLToPath(url);
  return transform.wants(path) && declaredFormat(path) !== 'commonjs' ? path : undefined;
}

/** What the loader should read instead of the file. CommonJS is left for `_compile`. */
export function rewrittenModule(transform: Transform, path: string, code: string): Buffer | undefined {
  let format: string | undefined = declaredFormat(path);
  if (TYPESCRIPT_FILE.test(path)) {
    const strips = process.features.typescript || hasFlag('--experimental-strip-types');
    if (!strips) return undefined;
    format = format ? `${format}-typescript` : 'typescript';
  }
  const rewritten = transform.apply({ path, code, format });
  return rewritten?.format === 'module' ? Buffer.from(rewritten.code) : undefined;
}

/** Gives a replacement the name, length and other properties of the function that it stands in for. */
export function disguise<F extends (...args: never[]) => unknown>(replacement: F, original: object): F {
  const { prototype: _, ...properties } = Object.getOwnPropertyDescriptors(original) as PropertyDescriptorMap;
  return Object.defineProperties(replacement, properties);
}
