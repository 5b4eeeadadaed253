// The engine compiles each function as a script of its own. A client is shown one script for each of the user's files
// instead, with the text that the user wrote, so it needs no source map. These are the places of the one in the other.
import { createHash } from 'node:crypto';
import type { Debugger } from 'node:inspector';
import { decode } from '@jridgewell/sourcemap-codec';
import { partsOf } from './message.js';
import { OWN_MAP } from './names.js';

type Parsed = Debugger.ScriptParsedEventDataType;

/** Counted from 0. */
export interface Point {
  lineNumber: number;
  columnNumber: number;
}

/** One of the user's files, as a client knows it. */
export interface File {
  scriptId: string;
  url: string;
  hash: string;
  text: string;
}

/** A token of the user's. */
interface Token {
  file: File;
  inFile: Point;
  inScript: Point;
}

/** A script of V8's. One that the engine did not compile has no tokens. */
export interface Script extends Parsed {
  tokens: Token[];
}

/** Far from V8's own ids, which count from 1. */
const FIRST_FILE_ID = 2 ** 30;
const DATA_URL = 'data:application/json;base64,';

export const compare = (a: Point, b: Point): number => a.lineNumber - b.lineNumber || a.columnNumber - b.columnNumber;

function ownMapOf({
  sourceMapURL,
}: Parsed): { sources: string[]; sourcesContent: string[]; mappings: string } | undefined {
  if (!sourceMapURL?.startsWith(DATA_URL)) return undefined;
  const text = Buffer.from(sourceMapURL.slice(DATA_URL.length), 'base64').toString();
  return text.startsWith(`{"version":3,"file":"${OWN_MAP}"`) ? JSON.parse(text) : undefined;
}

export class Scripts {
  readonly all = new Map<string, Script>();
  readonly files = new Map<string, File>();

  /** `announcements` are the `scriptParsed` events that a client gets for it. */
  add(parsed: Parsed): { script: Script; announcements: Parsed[] } {
    const map = ownMapOf(parsed);
    const script: Script = { ...parsed, sourceMapURL: undefined, tokens: [] };
    this.all.set(parsed.scriptId, script);
    if (!map) return { script, announcements: [parsed] };
    const known = this.files.size;
    const files = map.sources.map((url, i) => this.#fileFor(url, map.sourcesContent[i]));
    script.tokens = decode(map.mappings).flatMap((segments, line) =>
      segments.map(([column, file = 0, lineNumber = 0, columnNumber = 0]) => ({
        file: files[file],
        inFile: { lineNumber, columnNumber },
        inScript: { lineNumber: parsed.startLine + line, columnNumber: column + (line === 0 ? parsed.startColumn : 0) },
      })),
    );
    const announcements = [...this.files.values()].slice(known).map(({ text, ...file }) => {
      const lines = text.split(/\r\n|[\n\r\u2028\u2029]/);
      const range = {
        startLine: 0,
        startColumn: 0,
        endLine: lines.length - 1,
        endColumn: lines[lines.length - 1].length,
      };
      return {
        ...parsed,
        ...file,
        ...range,
        embedderName: file.url,
        length: text.length,
        sourceMapURL: '',
        stackTrace: undefined,
      };
    });
    return { script, announcements };
  }

  #fileFor(url: string, text: string): File {
    const known = [...this.files.values()].find((file) => file.url === url && file.text === text);
    if (known) return known;
    const scriptId = String(FIRST_FILE_ID + this.files.size);
    const file = { scriptId, url, text, hash: createHash('sha256').update(text).digest('hex') };
    this.files.set(scriptId, file);
    return file;
  }

  /** A location of V8's, as a client knows it. */
  shown({ scriptId, lineNumber, columnNumber = 0 }: Debugger.Location): Required<Debugger.Location> {
    const tokens = this.all.get(scriptId)?.tokens ?? [];
    const point = { lineNumber, columnNumber };
    const before = tokens.findLastIndex(({ inScript }) => compare(inScript, point) <= 0);
    // What the engine inserts at the start of a line belongs to the token after it.
    const near = [tokens[before], tokens[before + 1]];
    const token = near.find((each) => each?.inScript.lineNumber === lineNumber) ?? near[0] ?? near[1];
    return token ? { scriptId: token.file.scriptId, ...token.inFile } : { scriptId, ...point };
  }

  /** Changes the locations in a message where they are. */
  present(message: object | undefined): void {
    for (const part of partsOf(message)) {
      if (typeof part.scriptId !== 'string' || typeof part.lineNumber !== 'number') continue;
      Object.assign(part, this.shown(part as unknown as Debugger.Location));
      if (typeof part.url === 'string') part.url = this.files.get(part.scriptId)?.url ?? part.url;
    }
  }
}

/** Where a script has the first token at or after a point of a file, if the point is within the script's function. */
export function pointIn({ tokens }: Script, isFile: (file: File) => boolean, point: Point): Point | undefined {
  const files = new Set([...new Set(tokens.map(({ file }) => file))].filter(isFile));
  const own = tokens.filter(({ file }) => files.has(file)).sort((a, b) => compare(a.inFile, b.inFile));
  const isWholeLine = point.columnNumber === 0 && own[0]?.inFile.lineNumber === point.lineNumber;
  if (own.length === 0 || (compare(own[0].inFile, point) > 0 && !isWholeLine)) return undefined;
  return own.find(({ inFile }) => compare(inFile, point) >= 0)?.inScript;
}
