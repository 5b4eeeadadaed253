import fs from 'node:fs';
import type { Source, Toolchain } from '../../recording/recording.js';
import { declaredFormat, type Format, TYPESCRIPT_FILE } from './module-format.js';
import { buildSource } from './source/build-source.js';
import { readText } from './source/read-map.js';
import { commonJsError, formatBySyntax, moduleError } from './source/syntax-check.js';
import { canStripTypes, stripTypes } from './toolchains/node.js';
import { compilerHome } from './toolchains/places.js';
import { compileWithProject } from './toolchains/project-compiler.js';
import { withOwnRequire, withRecordedRoot } from './toolchains/tsx-paths.js';
import { workingPath } from './working-path.js';

export { staleSources } from './stale-sources.js';

const OR_AS_RECORDED = 'or replay with --as-recorded';

interface WorkingFile {
  root: string;
  file: string;
  path: string;
  text: string;
}

function guessToolchain(root: string): Toolchain {
  const name = ['tsx', 'ts-node'].find((each) => compilerHome(each, root));
  return name ? { name } : { name: 'node', options: { mode: 'transform' } };
}

function compileWithNode({ file, path, text }: WorkingFile, toolchain: Toolchain): string {
  if (!canStripTypes()) {
    throw new Error(`${file} is TypeScript, which this Node cannot strip. Use Node 22.13 or later, ${OR_AS_RECORDED}.`);
  }
  try {
    return stripTypes(text, path, toolchain.options?.mode === 'transform' ? 'transform' : 'strip');
  } catch (error) {
    const { message, stack } = error as Error;
    const line = /^.*:(\d+)\n/.exec(stack ?? '')?.[1];
    throw new Error(`${file}${line ? `:${line}` : ''} does not compile: ${message}. Mend it, ${OR_AS_RECORDED}.`);
  }
}

function compileWithLoader({ root, file, path }: WorkingFile, toolchain: Toolchain, format: Format): string {
  const { name, options } = toolchain;
  if (!compilerHome(name, root)) {
    throw new Error(`${file} ran under ${name}, which is not installed in ${root}. Install it, ${OR_AS_RECORDED}.`);
  }
  try {
    const compiled = compileWithProject(root, toolchain, { path, format });
    const code = options?.ownRequire === true ? withOwnRequire(compiled, path) : compiled;
    return name === 'tsx' && typeof options?.root === 'string' ? withRecordedRoot(code, root, options.root) : code;
  } catch (error) {
    throw new Error(`${name} could not compile ${file}: ${(error as Error).message}\nMend it, ${OR_AS_RECORDED}.`);
  }
}

/** The format is given where the toolchain decides it. */
function compile(working: WorkingFile, toolchain: Toolchain | undefined): { code: string; format?: Format } {
  const declared = declaredFormat(working.path);
  if (toolchain?.name === 'node') return { code: compileWithNode(working, toolchain), format: declared };
  if (toolchain?.name === 'ts-node') return { code: compileWithLoader(working, toolchain, declared ?? 'commonjs') };
  if (toolchain?.name === 'tsx') {
    // tsx makes CommonJS of whatever is required, so the file's name does not say which it was.
    const recorded = toolchain.options?.format;
    const format = recorded === 'module' || recorded === 'commonjs' ? recorded : (declared ?? 'commonjs');
    return { code: compileWithLoader(working, toolchain, format), format };
  }
  if (!/\.(?:[cm]?ts|[jt]sx)$/.test(working.file)) return { code: working.text, format: declared };
  throw new Error(
    `${working.file} was compiled by a loader that replay cannot run. Run the app under tsx or ts-node, ${OR_AS_RECORDED}.`,
  );
}

function syntaxErrorOf(code: string, format: Format): { message: string; line?: number } | undefined {
  if (format === 'commonjs') {
    const error = commonJsError(code);
    return error && { message: error.message, line: Number(/^.*:(\d+)\n/.exec(error.stack ?? '')?.[1]) || undefined };
  }
  try {
    (require('acorn') as typeof import('acorn')).parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
    return undefined;
  } catch {
    return moduleError(code);
  }
}

/** Reads the working tree's version of a recorded file, compiled as it was for the app. Nothing of it is run. */
export function readWorkingSource(root: string, file: string, recordedToolchain?: Toolchain): Source {
  const named = workingPath(root, file);
  const text = readText(named);
  if (text === undefined) {
    throw new Error(`${file} is not in ${root}. Replay from the project's folder, after any build, ${OR_AS_RECORDED}.`);
  }
  // Node loads a file by its real path, and compilers write that into their output.
  const working = { root: fs.realpathSync(root), file, path: fs.realpathSync(named), text };
  const toolchain = recordedToolchain ?? (TYPESCRIPT_FILE.test(file) ? guessToolchain(root) : undefined);
  const compiled = compile(working, toolchain);
  const format =
    compiled.format ?? (declaredFormat(working.path) === 'module' ? 'module' : formatBySyntax(compiled.code));
  const error = syntaxErrorOf(compiled.code, format);
  if (error) {
    const place = error.line === undefined ? file : `${file}:${error.line}`;
    throw new Error(`${place} has a syntax error: ${error.message}. Mend it, ${OR_AS_RECORDED}.`);
  }
  return buildSource({ path: working.path, file, format, code: compiled.code, toolchain }).source;
}
