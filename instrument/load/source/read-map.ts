import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** A source map as its file has it, but flat, and with each source as an absolute URL. */
export interface FileMap {
  sources: string[];
  sourcesContent: (string | null)[];
  names: string[];
  mappings: string;
}

/** The file that a `sourceMappingURL` names, where the map is not inline. */
export function mapFileOf(url: string, codePath: string): string | undefined {
  return url.startsWith('data:') ? undefined : pathOf(url, pathToFileURL(codePath));
}

/** The path that a URL names, if it names a local file. */
export function pathOf(url: string, base?: URL): string | undefined {
  try {
    return fileURLToPath(new URL(url, base));
  } catch {
    return undefined;
  }
}

/** The text of a regular file. A map can name anything, and reading a pipe or a device would never end. */
export function readText(file: string): string | undefined {
  try {
    return fs.statSync(file).isFile() ? fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '') : undefined;
  } catch {
    return undefined;
  }
}

function dataOf(url: string): string {
  const comma = url.indexOf(',');
  const data = url.slice(comma + 1);
  return url.slice(0, comma).endsWith(';base64') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
}

function sourceUrl(source: string, sourceRoot: string, mapPath: string): string {
  const whole = sourceRoot && !path.isAbsolute(source) ? `${sourceRoot.replace(/\/$/, '')}/${source}` : source;
  // One letter before the colon is a Windows drive, not a scheme.
  if (/^[a-z][a-z\d+.-]+:/i.test(whole)) return whole;
  const plain = path.resolve(path.dirname(mapPath), whole);
  // A source is a URL by the standard, but most compilers write a path, with its `%` and `#` as they are.
  if (whole.includes('%') && !fs.existsSync(plain)) return new URL(whole, pathToFileURL(mapPath)).href;
  return pathToFileURL(plain).href;
}

/** Gives undefined for a map that is missing or damaged: Node ignores those too. */
export function readMap(url: string, codePath: string): FileMap | undefined {
  try {
    const mapFile = mapFileOf(url, codePath);
    let map = JSON.parse((mapFile === undefined ? dataOf(url) : readText(mapFile)) ?? '');
    if (map.sections) {
      const tracing = require('@jridgewell/trace-mapping') as typeof import('@jridgewell/trace-mapping');
      map = tracing.encodedMap(new tracing.FlattenMap(map));
    }
    if (typeof map.mappings !== 'string') return undefined;
    const sources: string[] = map.sources.map((source: string | null) =>
      sourceUrl(source ?? '', map.sourceRoot ?? '', mapFile ?? codePath),
    );
    const sourcesContent = sources.map((_, index) => map.sourcesContent?.[index] ?? null);
    return { sources, sourcesContent, names: map.names ?? [], mappings: map.mappings };
  } catch {
    return undefined;
  }
}
