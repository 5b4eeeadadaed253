// Compiles one function, class or expression as a script of its own, at its place in the user's file.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { AnyNode } from 'acorn';
import { Lines } from '../../../instrument/syntax/lines.js';
import type { Binding } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { childrenOf } from '../../../instrument/syntax/parse.js';
import { OWN_MAP } from '../../debugger/names.js';
import { originalTexts } from './files.js';
import { CLASS, type Edit, ENGINE, editsFor, type Variant } from './prepare.js';

export interface Compiled {
  outline: Outline;
  url: string;
  /** The variables from around it. Those that are ever assigned get a holder each, in this order. */
  constants: [name: string, binding: Binding | undefined][];
  variables: [name: string, binding: Binding | undefined][];
  /** Gives a function that, called on the right `this`, evaluates the code. */
  make(engine: object, context: object | undefined, holders: object[]): () => unknown;
  /** From an offset in the script to one in the file, and from one in the file to a line and column in the script. */
  offsetInFile(offset: number): number;
  placeOf(offset: number): { hash: string; line: number; column: number };
}

const cache = new WeakMap<AnyNode, Map<string, Compiled>>();
/** By the hash that V8 gives each script in a stack trace. */
export const scriptsByHash = new Map<string, Compiled>();

/** The variables that a piece of code uses and does not declare. */
export function freeIn(top: AnyNode, outline: Outline): Map<string, Binding | undefined> {
  const known = outline.unitOf.get(top)?.free;
  if (known) return known;
  const free = new Map<string, Binding | undefined>();
  const pending = [top];
  for (const node of pending) {
    const unit = outline.unitOf.get(node);
    const name = outline.bindingOf.has(node) ? outline.source.code.slice(node.start, node.end) : undefined;
    if (name !== undefined) free.set(outline.bindingOf.get(node)?.name ?? name, outline.bindingOf.get(node));
    if (unit) for (const [key, binding] of unit.free) free.set(key, binding);
    else pending.push(...childrenOf(node));
  }
  return free;
}

function isStrictAt(node: AnyNode, outline: Outline): boolean {
  for (let outer: AnyNode | undefined = node; outer; outer = outline.parents.get(outer)) {
    const unit = outline.unitOf.get(outer);
    if (unit) return unit.strict;
  }
  const { sourceType, body } = outline.program;
  return sourceType === 'module' || body.some((each) => 'directive' in each && each.directive === 'use strict');
}

/** Applies edits. `runs` are the stretches of unchanged text, as offsets in the result and in the file. */
function apply(code: string, start: number, end: number, edits: Edit[], prefix: string) {
  const runs: { to: number; from: number; length: number }[] = [];
  let text = prefix;
  let position = start;
  for (const edit of [...edits, { start: end, end, text: '' }]) {
    runs.push({ to: text.length, from: position, length: edit.start - position });
    text += code.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return { text, runs };
}

/** Lets the debugger's relay show the whole of the user's file, or the source that it was compiled from. */
function sourceMapOf(text: string, runs: ReturnType<typeof apply>['runs'], outline: Outline, root: string): string {
  const texts = originalTexts(outline.source);
  const files: string[] = [];
  const generated = new Lines(text);
  const mappings: SourceMapSegment[][] = generated.starts.map(() => []);
  for (const { to, from, length } of runs) {
    for (const { index } of text.slice(to, to + length).matchAll(/[\w$]+|\S/g)) {
      const place = outline.lines.placeOf(from + index);
      const origin = outline.trace ? outline.trace(place.line, place.column) : { ...place, file: outline.source.file };
      if (!origin || !texts.has(origin.file)) continue;
      if (!files.includes(origin.file)) files.push(origin.file);
      const { line, column } = generated.placeOf(to + index);
      mappings[line - 1].push([column, files.indexOf(origin.file), origin.line - 1, origin.column]);
    }
  }
  const sources = files.map((file) => pathToFileURL(path.join(root, file)).href);
  const sourcesContent = files.map((file) => texts.get(file));
  const map = { version: 3, file: OWN_MAP, sources, sourcesContent, names: [], mappings: encode(mappings) };
  return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;
}

function build(top: AnyNode, outline: Outline, variant: Variant, root: string, withMap: boolean): Compiled {
  const { code, file, format } = outline.source;
  const unit = outline.unitOf.get(top);
  const start = unit?.start ?? top.start;
  const free = [...freeIn(top, outline)];
  const isVariable = ([, binding]: Compiled['variables'][number]): boolean =>
    binding !== undefined && binding.kind !== 'const' && binding.assignments.length > 0;
  const variables = free.filter(isVariable);
  const scopes = [0, ...variables].map((_, i) => `with(${ENGINE}Holders[${i}])`).join('');
  const strict = isStrictAt(top, outline) ? `'use strict';` : '';
  const [open, close] = unit?.member ? ['({', '})'] : ['(', ')'];
  const head = `(function(${ENGINE},${CLASS},${ENGINE}Holders){${scopes}return function(){${strict}return${open}`;
  const { line, column } = outline.lines.placeOf(start);
  const { text, runs } = apply(code, start, top.end, editsFor(outline, top, variant), head + ' '.repeat(column));
  const whole = `${text}${close}}})${withMap ? sourceMapOf(text, runs, outline, root) : ''}`;
  const absolute = path.join(root, file);
  const url = pathToFileURL(absolute).href;
  // Our head stands left of the first column, where no breakpoint can land.
  const options = { filename: format === 'module' ? url : absolute, lineOffset: line - 1, columnOffset: -head.length };
  const hash = createHash('sha256').update(whole).digest('hex');
  const compiled: Compiled = {
    outline,
    url,
    constants: free.filter((each) => !isVariable(each)),
    variables,
    make: new Script(whole, options).runInThisContext({ displayErrors: false }),
    offsetInFile(offset) {
      const run = runs.findLast(({ to }) => to <= offset) ?? runs[0];
      return run.from + Math.max(0, Math.min(offset - run.to, run.length));
    },
    placeOf(offset) {
      const run = runs.findLast(({ from }) => from <= offset) ?? runs[0];
      const place = new Lines(text).placeOf(run.to + offset - run.from);
      return { hash, line: place.line + line - 2, column: place.column - (place.line === 1 ? head.length : 0) };
    },
  };
  scriptsByHash.set(hash, compiled);
  return compiled;
}

export function compile(top: AnyNode, outline: Outline, variant: Variant, root: string, withMap: boolean): Compiled {
  const key = `${Object.values(variant).join('|')}|${withMap}|${root}`;
  const known = cache.get(top) ?? new Map<string, Compiled>();
  cache.set(top, known);
  if (!known.has(key)) known.set(key, build(top, outline, variant, root, withMap));
  return known.get(key) as Compiled;
}
