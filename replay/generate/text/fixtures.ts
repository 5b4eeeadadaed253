// Large values, in files beside the test: JSON where that holds them exactly, else a module that makes them.
import path from 'node:path';
import { type Code, call, print, quote, usesOf } from './code.js';
import { Head } from './head.js';
import { identifierOf, type Names } from './names.js';
import type { Style } from './style.js';

export const FIXTURES = 'fixtures';
const MOST_LINES = 40;
const MOST_CHARACTERS = 2500;

export class Fixtures {
  /** By path from the tests' folder. */
  readonly files = new Map<string, string>();

  /** `stem` begins the name of each file. */
  constructor(
    private readonly stem: string,
    private readonly style: Style,
    private readonly names: Names,
    private readonly place: { root: string; out: string },
  ) {}

  /** Equal values share a file. */
  #add(hint: string, extension: string, content: string): string {
    for (const [file, known] of this.files) if (known === content) return file;
    const word = identifierOf(hint).replace(/[^\w]/g, '_').slice(0, 40);
    const file = `${FIXTURES}/${this.stem}.${this.files.size + 1}-${word}${extension}`;
    this.files.set(file, content);
    return file;
  }

  store(value: Code, hint: string, json: unknown): Code {
    const { style, names, place } = this;
    const text = print(value);
    if (text.length <= MOST_CHARACTERS && text.split('\n').length <= MOST_LINES) return value;
    if (json !== undefined) {
      const file = this.#add(hint, '.json', `${JSON.stringify(json, null, 2)}\n`);
      return call({ uses: 'fixture' }, quote(path.posix.basename(file)));
    }
    const head = new Head(style, place.root, path.join(place.out, FIXTURES));
    const used = usesOf(value);
    for (const [local, wanted] of names.imports) if (used.has(local)) head.addImport(local, wanted);
    const lead = `${head.usesImport ? 'export const make' : 'exports.make'} = ()${style.typed ? ': any' : ''} => `;
    const lines = [...head.lines(), '', `${lead}${text[0] === '{' ? `(${text})` : text};`, ''];
    const from = path.resolve(place.out, this.#add(hint, style.extension, lines.join('\n').trimStart()));
    return call(names.imported({ from, loads: from, name: 'make', isRequired: !head.usesImport }, `make ${hint}`));
  }
}

/** Adds what it needs to the head, and gives the function that reads a JSON fixture. */
export function fixtureReader(head: Head, { format, typed }: Style): string {
  head.add('node:fs', 'readFileSync', 'readFixture');
  const file =
    format === 'module'
      ? `new URL(\`./${FIXTURES}/\${name}\`, import.meta.url)`
      : `\`\${__dirname}/${FIXTURES}/\${name}\``;
  return `function fixture(name${typed ? ': string' : ''}) {\n  return JSON.parse(readFixture(${file}, 'utf8'));\n}`;
}
