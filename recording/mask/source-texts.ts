import type { Source } from '../recording.js';

interface SourceMap {
  sources?: string[];
  sourcesContent?: (string | null)[];
}

/** The name of a source's `code` among its texts. */
export const CODE = '';

/** The code, and each original that its map holds, by name. */
export function textsOf({ code, map }: Source): Map<string, string> {
  const texts = new Map([[CODE, code]]);
  const { sources = [], sourcesContent = [] }: SourceMap = map ? JSON.parse(map) : {};
  sourcesContent.forEach((text, i) => {
    if (typeof text === 'string') texts.set(sources[i] || `#${i}`, text);
  });
  return texts;
}

/** A copy with some of its texts replaced. */
export function withTexts(source: Source, texts: Map<string, string>): Source {
  const copy = { ...source, code: texts.get(CODE) ?? source.code };
  if (!source.map) return copy;
  const map: SourceMap = JSON.parse(source.map);
  map.sourcesContent &&= map.sourcesContent.map((text, i) => texts.get(map.sources?.[i] || `#${i}`) ?? text);
  return { ...copy, map: JSON.stringify(map) };
}
