import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { DumpError } from '../../recording/dump/error.js';
import type { ReplayRequest } from '../result.js';

type Comparator = (recorded: unknown, actual: unknown) => unknown;

/** The user's function that judges results. It is no part of the recorded code, and loads as any module does. */
export async function loadComparator({
  root,
  comparing,
}: Pick<ReplayRequest, 'root' | 'comparing'>): Promise<Comparator | undefined> {
  if (typeof comparing?.by !== 'object') return undefined;
  const { file, name } = comparing.by;
  const exported = await import(pathToFileURL(path.resolve(root, file)).href).catch((error: Error) => {
    throw new DumpError(`cannot load the comparator ${file}: ${String(error?.message).split('\n')[0]}`);
  });
  const found: unknown = [exported[name], exported.default?.[name]].find((each) => typeof each === 'function');
  if (!found) throw new DumpError(`${file} exports no function ${name}: name one, as in ${file}::isSame`);
  return found as Comparator;
}
