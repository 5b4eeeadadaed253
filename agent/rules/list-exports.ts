import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { types } from 'node:util';
import { ExportOffer } from '../../instrument/load/packages/offer-exports.js';
import { reasonOf } from '../log.js';

const PATIENCE_MS = 30_000;
const MARK = '\0seam-agent:';

type Answer = { exportPaths: string[] } | { error: string };

/**
 * The functions that a package exports, as the running agent would see them. Only loading the package can tell,
 * so a child process does it: a package may print, listen or exit as it loads.
 */
export function listExports(root: string, specifier: string): string[] {
  // Script text imports from the working directory, where this file would import from its own folder.
  const script = `require(${JSON.stringify(__filename)}).answer(${JSON.stringify(specifier)}, (name) => import(name))`;
  const options = { cwd: root, encoding: 'utf8', timeout: PATIENCE_MS, maxBuffer: 2 ** 28 } as const;
  const { stdout, error } = spawnSync(process.execPath, ['--eval', script], { ...options, killSignal: 'SIGKILL' });
  const [, text] = stdout?.split(MARK) ?? [];
  if (text === undefined) throw error ?? new Error('it ended the process');
  const reply = JSON.parse(text) as Answer;
  if ('error' in reply) throw new Error(reply.error);
  return reply.exportPaths;
}

/** Runs in the child process. */
export async function answer(specifier: string, importPackage: (name: string) => Promise<unknown>): Promise<void> {
  let reply: Answer;
  try {
    reply = { exportPaths: exportPathsOf(specifier, await load(specifier, importPackage)) };
  } catch (error) {
    reply = { error: reasonOf(error).split('\n')[0] };
  }
  process.stdout.write(MARK + JSON.stringify(reply) + MARK, () => process.exit(0));
}

async function load(specifier: string, importPackage: (name: string) => Promise<unknown>): Promise<unknown> {
  try {
    return createRequire(path.resolve('index.js'))(specifier);
  } catch {
    return importPackage(specifier);
  }
}

function exportPathsOf(specifier: string, exports: unknown): string[] {
  const found = new Set<string>();
  const offer = new ExportOffer(specifier, {
    onPackage: (_name, exportPath) => void found.add(exportPath),
    // Warnings are about replacing exports, and none is replaced here.
    warn: () => {},
  });
  if (types.isModuleNamespaceObject(exports)) {
    for (const [key, value] of Object.entries(exports as object)) offer.patchExport(key, value);
  } else {
    offer.patchExports(exports);
  }
  return [...found];
}
