import type { Source, Span } from '../recording.js';
import type { Finder } from './finder.js';
import { isWithin, type Literal, literalsOf } from './literals.js';
import type { Hit, Needles } from './needles.js';
import { applyPatches, type Patch, patchesFor } from './patches.js';
import type { Secret } from './secret.js';
import { searchSource } from './source-search.js';
import { CODE, textsOf, withTexts } from './source-texts.js';
import { TextFilter } from './text-filter.js';

const MOST_VERSIONS = 16;

interface Text {
  name: string;
  text: string;
  literals: Literal[];
}

function spansOf(patches: Patch[]): Span[] {
  const spans: Span[] = [];
  for (const { at, text } of patches.toSorted((a, b) => a.at - b.at)) {
    const last = spans.at(-1);
    if (last && at < last[1]) last[1] = Math.max(last[1], at + text.length);
    else spans.push([at, at + text.length]);
  }
  return spans;
}

/** What masking knows of one source. It is worked out once, as a source is the same in every recording. */
export class SourceFile {
  /** The secrets that are written into it. */
  readonly declared: Set<string>;
  readonly #source: Source;
  readonly #texts: Text[];
  readonly #filter: TextFilter;
  readonly #versions = new Map<string, Source>();
  #words: { inCode: Set<string>; inStrings: Set<string> } | undefined;
  #lasting: { size: number; secrets: Secret[] } | undefined;

  constructor(source: Source, finder: Finder) {
    this.#source = source;
    this.#texts = [...textsOf(source)].map(([name, text]) => ({ name, text, literals: literalsOf(text) }));
    this.#filter = new TextFilter(this.#texts.map(({ text }) => text));
    for (const { text, literals } of this.#texts) searchSource(text, literals, finder);
    this.declared = new Set(finder.findings.map(({ text }) => text));
  }

  holds(part: string): boolean {
    return this.#filter.mayHold(part) && this.#texts.some(({ text }) => text.includes(part));
  }

  /** Where the file has this word, comments aside. */
  placeOf(word: string): 'code' | 'string' | undefined {
    if (!this.#filter.mayHold(word)) return undefined;
    this.#words ??= this.#readWords();
    return this.#words.inCode.has(word) ? 'code' : this.#words.inStrings.has(word) ? 'string' : undefined;
  }

  /** Those of the process's lasting secrets that stand in the file. */
  lastingIn(needles: Needles): Secret[] {
    if (this.#lasting?.size !== needles.size) {
      const patches = this.#texts.flatMap(({ text }) => patchesFor(text, needles.search(text) ?? []));
      this.#lasting = { size: needles.size, secrets: [...new Set(patches.map(({ secret }) => secret))] };
    }
    return this.#lasting.secrets;
  }

  /** The source with stand-ins for `secrets`, which `search` finds. */
  masked(secrets: Secret[], search: (text: string) => Hit[]): Source {
    if (secrets.length === 0) return this.#source;
    const key = secrets.map(({ standIn }) => standIn).join('\0');
    let version = this.#versions.get(key);
    if (!version) {
      if (this.#versions.size >= MOST_VERSIONS) this.#versions.clear();
      version = this.#mask(search);
      this.#versions.set(key, version);
    }
    return version;
  }

  #mask(search: (text: string) => Hit[]): Source {
    const texts = new Map<string, string>();
    const spans: [string, Span[]][] = [];
    for (const { name, text, literals } of this.#texts) {
      // An original is never run, and may have text that is no literal, such as JSX.
      const patches = patchesFor(text, search(text)).filter(
        (patch) =>
          (name !== CODE && !patch.secret.isPlain) ||
          (isWithin(literals, patch.at, patch.at + patch.text.length) && !beginsInEscape(text, patch.at)),
      );
      if (patches.length === 0) continue;
      texts.set(name, applyPatches(text, patches));
      spans.push([name, spansOf(patches)]);
    }
    if (texts.size === 0) return this.#source;
    const masked = withTexts(this.#source, texts);
    // The hash of the real text would let a reader test guesses, and a dump keeps one text for each hash.
    const hash = (require('node:crypto') as typeof import('node:crypto'))
      .createHash('sha256')
      .update(`${masked.file}\0${masked.format}\0${masked.code}\0${masked.map ?? ''}`)
      .digest('hex');
    return { ...masked, hash: hash.slice(0, 32), masked: Object.fromEntries(spans) };
  }

  #readWords(): { inCode: Set<string>; inStrings: Set<string> } {
    const [{ text, literals }] = this.#texts;
    const words = { inCode: new Set<string>(), inStrings: new Set<string>() };
    const read = (into: Set<string>, part: string, pattern: RegExp): void => {
      for (const word of part.match(pattern) ?? []) into.add(word);
    };
    let at = 0;
    for (const { start, end, kind } of literals) {
      read(words.inCode, text.slice(at, start), /[\w$]{3,}/g);
      const content = text.slice(start, end);
      if (kind !== 'comment') read(kind === 'specifier' ? words.inCode : words.inStrings, content, /[\dA-Za-z]{3,}/g);
      if (kind === 'string' && content.length < 6) words.inStrings.add(content);
      at = end;
    }
    read(words.inCode, text.slice(at), /[\w$]{3,}/g);
    return words;
  }
}

/** Another letter after a backslash could make `\u` or `\x`, which would not parse. */
function beginsInEscape(text: string, at: number): boolean {
  return /(?<!\\)(?:\\\\)*\\(?:u[\da-f]{0,3}|x[\da-f]?)?$/i.test(text.slice(Math.max(0, at - 12), at));
}
