import fs from 'node:fs';
import type { Source } from '../../recording/recording.js';
import { splitMapComment } from './source/map-comment.js';
import { readMap, readText } from './source/read-map.js';
import { workingPath } from './working-path.js';

interface PortableMap {
  sources: string[];
  sourcesContent: (string | null)[];
  mappings: string;
}

/** A checkout or a copy writes its files in any order, but within about this time. */
const COPY_MS = 1000;

function differs(a: string, b: string): boolean {
  const plain = (text: string): string => text.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
  return plain(a) !== plain(b);
}

function pathIfThere(root: string, file: string): string | undefined {
  try {
    const found = workingPath(root, file);
    return fs.existsSync(found) ? found : undefined;
  } catch {
    return undefined;
  }
}

/** The sources of a compiled file that were edited after it was built, so that replaying it would ignore the edit. */
export function staleSources(root: string, recorded: Source, working: Source): string[] {
  const output = working.toolchain ? undefined : pathIfThere(root, working.file);
  if (!working.map || !output) return [];
  const now = JSON.parse(working.map) as PortableMap;
  const then = recorded.map ? (JSON.parse(recorded.map) as Partial<PortableMap>) : undefined;
  const { url } = splitMapComment(readText(output) ?? '');
  const builtFrom = url === undefined ? undefined : readMap(url, output)?.sourcesContent;
  const isSameBuild = working.code === recorded.code && now.mappings === then?.mappings;

  return now.sources.filter((file, index) => {
    const source = file === working.file ? undefined : pathIfThere(root, file);
    const text = source && readText(source);
    if (source === undefined || text === undefined) return false;
    const embedded = builtFrom?.[index];
    if (typeof embedded === 'string') return differs(text, embedded);

    // The map does not say what it was built from. The recording says what the source was then, and times say the rest.
    const before = then?.sourcesContent?.[then.sources?.indexOf(file) ?? -1];
    const editedAfterBuild = fs.statSync(source).mtimeMs - fs.statSync(output).mtimeMs;
    if (typeof before === 'string' && !differs(text, before)) return false;
    return editedAfterBuild > (isSameBuild && typeof before === 'string' ? -COPY_MS : COPY_MS);
  });
}
