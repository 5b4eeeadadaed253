import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Source, Toolchain } from '../../../recording/recording.js';
import type { Format } from '../module-format.js';
import { splitMapComment } from './map-comment.js';
import { type FileMap, mapFileOf, pathOf, readMap, readText } from './read-map.js';

export interface SourceInput {
  path: string;
  /** As a recording names it. */
  file: string;
  format: Format;
  /** Plain JavaScript. */
  code: string;
  toolchain?: Toolchain;
}

export interface BuiltSource {
  source: Source;
  fileMap?: FileMap;
  mapFile?: string;
}

/** A map with no trace of the folder that the project is in, so that it reads the same in another checkout. */
function portableMap({ sources, sourcesContent, names, mappings }: FileMap, input: SourceInput): string {
  const paths = sources.map((url) => pathOf(url));
  const nameOf = (source: string): string => {
    const relative = path.relative(path.dirname(input.path), source).replaceAll(path.sep, '/');
    return path.isAbsolute(relative) ? relative : path.posix.join(path.posix.dirname(input.file), relative);
  };
  return JSON.stringify({
    version: 3,
    sources: paths.map((source, index) => (source === undefined ? sources[index] : nameOf(source))),
    sourcesContent: paths.map((source, index) => sourcesContent[index] ?? (source && readText(source)) ?? null),
    names,
    mappings,
  });
}

/** The agent and replay both make a Source here, so that an unchanged file has one hash. */
export function buildSource(input: SourceInput): BuiltSource {
  const { file, format, toolchain } = input;
  // An inline map would put the source in a dump a second time, in base64, where secrets cannot be masked.
  const { code, url } = splitMapComment(input.code.replace(/^\uFEFF/, ''));
  const fileMap = url === undefined ? undefined : readMap(url, input.path);
  const map = fileMap && portableMap(fileMap, input);
  const hash = createHash('sha256')
    .update(`${file}\0${format}\0${code}\0${map ?? ''}`)
    .digest('hex')
    .slice(0, 32);
  const source: Source = { hash, file, format, code, ...(map && { map }), ...(toolchain && { toolchain }) };
  return { source, fileMap, mapFile: url === undefined ? undefined : mapFileOf(url, input.path) };
}
