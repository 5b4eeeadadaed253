import { pathToFileURL } from 'node:url';
import type { FunctionName } from '../../names.js';
import { rewrite } from '../../rewrite/index.js';
import type { Rewritten } from '../cache/cache.js';
import { coverageKey, KEY_FIELD } from '../coverage/key.js';
import type { Format } from '../module-format.js';
import type { LoadPolicy, RewrittenModule } from '../policy.js';
import { toJavaScript } from '../toolchains/detect.js';
import type { LoadingFile } from '../transform.js';
import { type BuiltSource, buildSource } from './build-source.js';
import { mapComment } from './map-comment.js';
import { commonJsError, moduleError } from './syntax-check.js';

type Output = ReturnType<typeof rewrite>;

export interface RewriteContext {
  root: string;
  policy: LoadPolicy;
  /** Whether V8 is collecting coverage, which counts in offsets of the code that ran. */
  covered: boolean;
}

/** Undefined for CommonJS that V8 refuses. Node reports that better from the original. */
function formatOf(nodeFormat: string | undefined, code: string): Format | undefined {
  if (nodeFormat?.startsWith('module')) return 'module';
  if (!commonJsError(code)) return 'commonjs';
  return nodeFormat?.startsWith('commonjs') ? undefined : 'module';
}

function attachedMap(output: Required<Output>, built: BuiltSource, path: string, covered: boolean): string {
  const { composeMap, directMap } = require('./compose-map.js') as typeof import('./compose-map.js');
  const { code, mappings } = output;
  const { source, fileMap } = built;
  const map = fileMap ? composeMap(mappings, fileMap) : directMap(mappings, pathToFileURL(path).href, source.code);
  const key = covered ? coverageKey(source.code, code, mappings, fileMap?.mappings) : undefined;
  return mapComment({ ...map, [KEY_FIELD]: key });
}

/** What a miss in the cache costs. Gives undefined for a file that Node will reject, and throws if we are at fault. */
export function rewriteFile(
  file: LoadingFile,
  module: RewrittenModule,
  context: RewriteContext,
): Rewritten | undefined {
  const plain = toJavaScript(file, context.root);
  const format = plain && formatOf(file.format, plain.code);
  if (!plain || !format) return undefined;
  const built = buildSource({ ...plain, path: file.path, file: module.file, format });

  let hasRoot = false;
  const isRoot = (fn: FunctionName): boolean => {
    const matched = context.policy.isRoot(module, fn);
    hasRoot ||= matched;
    return matched;
  };
  const withMap = context.covered || built.fileMap !== undefined;
  let output: Output;
  try {
    output = rewrite({ source: built.source, package: module.package, guest: module.guest, isRoot, withMap });
  } catch (error) {
    if (format === 'module' && moduleError(plain.code)) return undefined;
    throw error;
  }
  const { code, mappings } = output;
  const comment = mappings ? `\n${attachedMap({ code, mappings }, built, file.path, context.covered)}` : '';
  // Node names a file that it has stripped by its URL, in CommonJS too.
  const name = file.format?.endsWith('typescript') ? `\n//# sourceURL=${pathToFileURL(file.path)}` : '';
  return { code: code + name + comment, format, hasRoot, mapFile: built.mapFile };
}
