// How a test file is written, so that it fits its project.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import { declaredFormat, type Format, TYPESCRIPT_FILE } from '../../../instrument/load/module-format.js';
import type { Source } from '../../../recording/recording.js';
import { originalTexts } from '../../engine/source/files.js';

export const RUNNERS = ['node', 'vitest', 'jest'] as const;
export type Runner = (typeof RUNNERS)[number];

export interface Style {
  runner: Runner;
  typed: boolean;
  /** How the test file runs. TypeScript is written with `import` either way. */
  format: Format;
  extension: string;
  /** How an import of a TypeScript file ends: as the file does, as its output does, or with nothing. */
  typeScriptEnding: 'source' | 'output' | 'none';
}

function readJson(file: string): Record<string, Record<string, unknown> | undefined> {
  return (fs.existsSync(file) && parse(fs.readFileSync(file, 'utf8'))) || {};
}

/** The runner that the project already has. */
export function runnerOf(root: string): Runner {
  const { dependencies, devDependencies } = readJson(path.join(root, 'package.json'));
  return RUNNERS.find((name) => name !== 'node' && (dependencies?.[name] ?? devDependencies?.[name])) ?? 'node';
}

function endingOf(root: string, source: Source, format: Format): Style['typeScriptEnding'] {
  const options = readJson(path.join(root, 'tsconfig.json')).compilerOptions ?? {};
  const text = [...originalTexts(source).values()].join('\n');
  if (source.toolchain?.name === 'node' || /from ['"]\.[^'"]*\.[cm]?ts['"]/.test(text)) return 'source';
  if (/from ['"]\.[^'"]*\.[cm]?js['"]/.test(text)) return 'output';
  if (options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions) return 'source';
  return format === 'module' ? 'output' : 'none';
}

/** `file` is the one that the user wrote, and `out` is the tests' folder. */
export function styleOf(runner: Runner, root: string, out: string, file: string, source: Source | undefined): Style {
  const typed = TYPESCRIPT_FILE.test(file);
  const around = declaredFormat(path.join(out, 'test.js')) ?? 'commonjs';
  const isStripped = source?.toolchain?.name === 'node';
  const ownFormat = typed && !isStripped ? (declaredFormat(path.join(root, file)) ?? 'commonjs') : source?.format;
  // Vitest cannot be required, and Node's own TypeScript turns no import into a require.
  const needsModule = typed ? isStripped : runner === 'vitest';
  const format = needsModule ? 'module' : (ownFormat ?? around);
  const prefix = format === around ? '' : format[0];
  const typeScriptEnding = source && typed ? endingOf(root, source, format) : 'output';
  return { runner, typed, format, extension: `.${prefix}${typed ? 'ts' : 'js'}`, typeScriptEnding };
}
