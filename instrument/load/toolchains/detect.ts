import path from 'node:path';
import type { Toolchain } from '../../../recording/recording.js';
import { TYPESCRIPT_FILE } from '../module-format.js';
import { flagValues, hasFlag } from '../node-flags.js';
import { readText } from '../source/read-map.js';
import type { LoadingFile } from '../transform.js';
import { canStripTypes, type StripMode, stripTypes } from './node.js';
import { nearestTsconfig } from './places.js';

export interface PlainCode {
  code: string;
  toolchain?: Toolchain;
}

interface TsNodeService {
  configFilePath?: string;
  options: { transpileOnly?: boolean; swc?: boolean };
}

const START_FOLDER = process.cwd();
const stripMode: StripMode = hasFlag('--experimental-transform-types') ? 'transform' : 'strip';

function isLoaded(name: string): boolean {
  const pattern = new RegExp(`(?:^|node_modules[\\\\/])${name}(?:$|[\\\\/])`);
  const preloads = flagValues('--import', '--require', '-r', '--loader', '--experimental-loader');
  return preloads.some((each) => pattern.test(each)) || Object.keys(require.cache).some((each) => pattern.test(each));
}

function tsconfigOption(file: string | undefined, root: string): { tsconfig?: string } {
  return file ? { tsconfig: path.relative(root, path.resolve(file)).replaceAll(path.sep, '/') } : {};
}

function tsNodeToolchain(service: TsNodeService | undefined, root: string): Toolchain {
  const options = {
    ...tsconfigOption(service?.configFilePath ?? process.env.TS_NODE_PROJECT, root),
    transpileOnly:
      service?.options.transpileOnly ??
      (/^(?:1|true|y|yes|on)$/i.test(process.env.TS_NODE_TRANSPILE_ONLY ?? '') ||
        flagValues('--loader', '--experimental-loader').some((each) => each.includes('transpile-only'))),
    ...(service?.options.swc && { swc: true }),
  };
  return { name: 'ts-node', options };
}

/** Which loader made the code, given that it is not what the file holds. */
function loaderOf(file: LoadingFile, root: string): Toolchain {
  const service = Reflect.get(process, Symbol.for('ts-node.register.instance')) as TsNodeService | undefined;
  if (service) return tsNodeToolchain(service, root);
  if (isLoaded('tsx')) {
    // tsx writes the file's own path into CommonJS, so replay must know where the root was.
    const where = file.code.includes('__filename=') ? { root } : undefined;
    // Where its load hook makes the CommonJS, it also gives the file a `require` of its own.
    const ownRequire = /^__filename=.*\.createRequire\(/m.test(file.code) ? { ownRequire: true } : undefined;
    const format = file.format?.startsWith('module') ? 'module' : 'commonjs';
    // tsx goes by the working directory, which in a workspace may lie below the root.
    const tsconfig =
      process.env.TSX_TSCONFIG_PATH ?? (START_FOLDER === root ? undefined : nearestTsconfig(START_FOLDER));
    return {
      name: 'tsx',
      options: { format, ...tsconfigOption(tsconfig, root), ...where, ...ownRequire },
    };
  }
  if (isLoaded('ts-node')) return tsNodeToolchain(undefined, root);
  // Node 22.12 strips CommonJS before any hook sees it.
  const stripped = TYPESCRIPT_FILE.test(file.path) && /\n\/\/# sourceURL=.*$/.test(file.code);
  return stripped ? { name: 'node', options: { mode: stripMode } } : { name: 'unknown' };
}

/** The JavaScript that will run, and how it was made. Undefined for TypeScript that Node will reject. */
export function toJavaScript(file: LoadingFile, root: string): PlainCode | undefined {
  const onDisk = readText(file.path);
  const compiled = onDisk !== undefined && onDisk !== file.code.replace(/^\uFEFF/, '');
  const loader = compiled ? loaderOf(file, root) : undefined;
  if (!file.format?.endsWith('typescript')) return { code: file.code, toolchain: loader };
  if (file.path.split(path.sep).includes('node_modules')) return undefined;
  if (!canStripTypes()) throw new Error('recording under type stripping needs Node 22.13 or later');
  try {
    const code = stripTypes(file.code, file.path, stripMode);
    return { code, toolchain: loader ?? { name: 'node', options: { mode: stripMode } } };
  } catch {
    return undefined;
  }
}
