// A rule file in YAML, with the place of everything in it. Only such a file loads the parser.
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit, type YAMLError } from 'yaml';
import type { PlacedMistake } from './document.js';
import type { Mistake } from './shape.js';

const MENDS: Record<string, string> = {
  TAB_AS_INDENT: 'this line is indented with a tab: use spaces',
  BAD_INDENT: 'this is not lined up with the entries beside it, or a bracket before it is not closed',
  BAD_DQ_ESCAPE: 'within double quotes a backslash begins an escape: use single quotes',
  BLOCK_AS_IMPLICIT_KEY:
    'this value runs into a key: check the indentation of the next line, or put the value in quotes',
  MULTILINE_IMPLICIT_KEY: 'this key needs a colon and a space after it',
  MULTIPLE_DOCS: 'a second document begins here: keep one',
  TAG_RESOLVE_FAILED: 'a value that begins with ! needs quotes',
};
const STAR_MEND = 'a value that begins with * needs quotes';

export class YamlDocument {
  readonly value: unknown;
  /** Faults of syntax, which leave `value` of no use. */
  readonly mistakes: PlacedMistake[] = [];
  readonly #text: string;
  readonly #lines = new LineCounter();
  readonly #document: Document;

  constructor(text: string) {
    // Text copied from a web page is often indented with no-break spaces.
    this.#text = text.replace(/^[ \u00a0]+/gm, (indent) => ' '.repeat(indent.length));
    const options = { lineCounter: this.#lines, prettyErrors: false, merge: true, logLevel: 'error' } as const;
    this.#document = parseDocument(this.#text, options);
    const mistake = this.#firstMistake();
    try {
      if (mistake) this.mistakes.push(mistake);
      else this.value = this.#document.toJS();
    } catch (error) {
      this.mistakes.push(this.#at(0, (error as Error).message));
    }
  }

  place({ path, inKey, message }: Mistake): PlacedMistake {
    // What an alias or a merge brought in has no node at that path.
    for (let length = path.length; length > 0; length--) {
      const parent = this.#document.getIn(path.slice(0, length - 1), true);
      const pair =
        isMap(parent) && parent.items.find(({ key }) => isScalar(key) && String(key.value) === path[length - 1]);
      const node = pair ? (inKey ? pair.key : pair.value) : this.#document.getIn(path.slice(0, length), true);
      if (isNode(node) && node.range) return this.#at(node.range[0], message);
    }
    return this.#at(0, message);
  }

  /** Later errors mostly follow from the first. */
  #firstMistake(): PlacedMistake | undefined {
    const { errors, warnings, contents } = this.#document;
    const error = errors[0] ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    if (error) return this.#at(error.pos[0], this.#explain(error));
    if (contents === null) return this.#at(0, 'the file is empty: add "rules:" and a list of rules');
    let mistake: PlacedMistake | undefined;
    visit(this.#document, {
      Alias: (_, alias, ancestors) => {
        const anchor = alias.resolve(this.#document);
        const fault = anchor ? ancestors.includes(anchor) && 'this alias is within what it names' : STAR_MEND;
        if (fault) mistake ??= this.#at(alias.range?.[0] ?? 0, fault);
      },
    });
    return mistake;
  }

  #explain({ code, message, pos: [offset] }: YAMLError): string {
    const rest = this.#text.slice(offset);
    if (code === 'DUPLICATE_KEY') return `${/^[^:\n]*/.exec(rest)?.[0]} is given twice: keep one`;
    if (rest.startsWith('```')) return 'unexpected ```: remove the Markdown fence';
    if (rest.startsWith('*')) return STAR_MEND;
    if (message.startsWith('Implicit map keys')) return MENDS.MULTILINE_IMPLICIT_KEY;
    if (code === 'BAD_SCALAR_START') return `a value that begins with ${rest[0]} needs quotes`;
    return MENDS[code] ?? `this is not YAML: ${message}`;
  }

  #at(offset: number, message: string): PlacedMistake {
    const { line, col } = this.#lines.linePos(offset);
    return { line: line || 1, column: col || 1, message };
  }
}
