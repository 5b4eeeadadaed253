import type { LoadFnOutput } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Transform } from '../transform.js';

const SCRIPT_FORMAT = /^(?:(?:module|commonjs)(?:-typescript)?|typescript)$/;

export function sourceText(source: NonNullable<LoadFnOutput['source']>): string {
  return typeof source === 'string' ? source : new TextDecoder().decode(source as Uint8Array);
}

/** The file behind a URL. import-in-the-middle's wrappers have the URL of the file that they wrap, plus a query. */
export function filePathOf(url: string): string | undefined {
  if (!url.startsWith('file:') || /[?&]iitm=/.test(url)) return undefined;
  // tsx gives a second identity to a CommonJS file by an escaped query.
  return fileURLToPath(url.includes('tsx-commonjs-virtual-query') ? url.replace(/%3F[^/]*$/i, '') : url);
}

/** Rewrites what the rest of the chain of load hooks answered. An answer with no source is left for `_compile`. */
export function rewriteLoadResult(transform: Transform, url: string, result: LoadFnOutput): LoadFnOutput {
  const { source, format } = result;
  if (source === null || source === undefined || !format || !SCRIPT_FORMAT.test(format)) return result;
  const path = filePathOf(url);
  if (path === undefined || !transform.wants(path)) return result;
  const rewritten = transform.apply({ path, code: sourceText(source), format });
  return rewritten ? { ...result, source: rewritten.code, format: rewritten.format } : result;
}
