// The rule file as people write it, with the place of everything in it. A plain, correct file never loads this.
import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Mistake } from './shape.js';

export interface PlacedMistake {
  line: number;
  column: number;
  message: string;
}

const SYNTAX_MENDS: Record<string, string> = {
  CommaExpected: 'a comma is missing before this',
  ColonExpected: 'a colon is missing before this',
  ValueExpected: 'a value is missing here',
  PropertyNameExpected: 'a key in double quotes is missing here',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'the settings have ended before this: remove it, or the bracket that closed them',
  UnexpectedEndOfComment: 'this comment has no closing */',
  UnexpectedEndOfString: 'this string has no closing quote (a backslash before a quote hides it)',
  InvalidCharacter: 'this string holds a control character: remove it',
};

export class RuleDocument {
  readonly value: unknown;
  /** Faults of syntax, which leave `value` of no use. */
  readonly mistakes: PlacedMistake[] = [];
  readonly #text: string;
  readonly #tree: Node | undefined;

  constructor(text: string) {
    this.#text = text;
    const errors: ParseError[] = [];
    // Text copied from a web page is often indented with no-break spaces. Strings are read from the original.
    this.#tree = parseTree(text.replaceAll('\u00a0', ' '), errors, { allowTrailingComma: true });
    // Later errors mostly follow from the first.
    const error = errors.find(({ error }) => !/^Invalid(EscapeCharacter|Unicode)$/.test(printParseErrorCode(error)));
    if (error) this.mistakes.push(this.#at(error.offset, this.#explain(error)));
    else this.value = this.#tree && this.#valueOf(this.#tree);
  }

  place({ path, inKey, message }: Mistake): PlacedMistake {
    const node = this.#tree && findNodeAtLocation(this.#tree, path);
    return this.#at((inKey ? node?.parent : node)?.offset ?? 0, message);
  }

  #at(offset: number, message: string): PlacedMistake {
    const lines = this.#text.slice(0, offset).split('\n');
    return { line: lines.length, column: lines[lines.length - 1].length + 1, message };
  }

  #explain({ error, offset, length }: ParseError): string {
    if (this.#text.trim() === '') return 'the file is empty: delete it and run "seam-agent init"';
    if (this.#text.includes('\0')) return 'this is not UTF-8 or UTF-16 text: save the file as UTF-8';
    const mend = SYNTAX_MENDS[printParseErrorCode(error)];
    if (mend) return offset >= this.#text.length ? `the file ends too soon: ${mend}` : mend;
    const token = this.#text.slice(offset, offset + Math.min(length, 40));
    if (token.startsWith('```')) return `unexpected ${token}: remove the Markdown fence`;
    if (/^-?(NaN|Infinity)$/.test(token)) return `unexpected ${token}: give a number, or leave the key out`;
    if (/^['`‘’“”„]/.test(token)) return `unexpected ${token}: use straight double quotes (")`;
    if (token.startsWith('#')) return 'unexpected #: a comment begins with //';
    if (/^(true|false)$/i.test(token)) return `unexpected ${token}: write ${token.toLowerCase()}`;
    if (/^[\p{L}$]/u.test(token)) return `unexpected ${token}: keys and strings need double quotes`;
    return `unexpected ${token}: this is not JSON`;
  }

  #valueOf(node: Node): unknown {
    const children = node.children ?? [];
    if (node.type === 'string') return unquote(this.#text.slice(node.offset + 1, node.offset + node.length - 1));
    if (node.type === 'array') return children.map((child) => this.#valueOf(child));
    if (node.type !== 'object') return node.value;
    const entries = new Map<string, unknown>();
    for (const { children: [key, value] = [] } of children) {
      if (entries.has(key.value)) this.mistakes.push(this.#at(key.offset, `${key.value} is given twice: keep one`));
      entries.set(key.value, this.#valueOf(value));
    }
    return Object.fromEntries(entries);
  }
}

/**
 * No setting has a use for a control character, so the backslashes in "src\tax\new.js" and "/\bid \d+/"
 * stay backslashes, as their author meant.
 */
function unquote(literal: string): string {
  return literal.replace(/\\(["\\/]|u[0-9a-fA-F]{4})/g, (sequence) => JSON.parse(`"${sequence}"`));
}
