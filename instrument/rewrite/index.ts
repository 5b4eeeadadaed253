import type { Source } from '../../recording/recording.js';
import type { FunctionName } from '../names.js';
import { Lines } from '../syntax/lines.js';
import type { Unit } from '../syntax/model.js';
import { Outline } from '../syntax/outline.js';
import { parse } from '../syntax/parse.js';
import { calls } from './calls.js';
import { classes } from './classes.js';
import { describe } from './describe.js';
import { Emitter, type Visitors } from './emitter.js';
import { functions } from './functions.js';
import { iteration } from './iteration.js';
import type { Manifest } from './manifest.js';
import { FILE_MARK, quote, RUNTIME } from './marker.js';
import { members } from './members.js';
import { operators } from './operators.js';
import { patterns } from './patterns.js';
import { variableSwitch } from './readers.js';
import { statements } from './statements.js';
import { Text } from './text.js';
import { variables } from './variables.js';

export interface RewriteInput {
  source: Source;
  package?: string;
  guest?: boolean;
  isRoot(fn: FunctionName): boolean;
  withMap: boolean;
}

const visitors: Visitors = Object.assign(
  {},
  ...[calls, classes, functions, iteration, members, operators, patterns, statements, variables],
);

/**
 * The manifest as a string literal. Tools search a file's text for `sourceMappingURL=` and the like,
 * and must not find the copy of the source.
 */
function manifestLiteral(manifest: Manifest): string {
  const json = quote(JSON.stringify(manifest));
  return json.replace(/[#@](?= source)/g, (mark) => `\\x${mark.charCodeAt(0).toString(16)}`);
}

/** Rewrites a file of own code so that its functions can be recorded. No line moves. Throws if it cannot. */
export function rewrite(input: RewriteInput): { code: string; mappings?: number[][][] } {
  const { source } = input;
  const outline = new Outline(source);
  const { program } = outline;
  const named = (unit: Unit): boolean => unit.kind !== 'class' && input.isRoot(outline.nameOf(unit));
  const roots = new Set(input.guest ? [] : outline.units.filter(named));
  const isRoot = (unit: Unit): boolean => roots.has(unit);
  const text = new Text(source.code, input.withMap);
  const out = new Emitter(outline, text, visitors, isRoot);

  const first = program.body.find((node) => node.type !== 'ExpressionStatement' || node.directive === undefined);
  const id = quote(source.hash.replace(/\W/g, '').slice(0, 12));
  const load = `;${RUNTIME}.load(${out.module},${id},${quote(source.file)},${roots.size});`;
  const body = out.sequence(
    program.body,
    0,
    source.code.length,
    (node) => (node === first ? load : '') + out.emit(node),
  );
  const { code, mappings } = text.finish(body, outline.lines);
  if (new Lines(code).starts.length !== outline.lines.starts.length) throw new Error('rewriting would move its lines');

  const manifest: Manifest = { ...describe(outline, isRoot), sites: out.sites, package: input.package };
  if (input.guest) manifest.guest = true;
  const { temporaries } = out.place;
  // A function declaration is ready even where an import cycle calls into the file before it has run.
  const key = out.name('k');
  const cases = variableSwitch(outline.scopes[0], key, outline);
  const tail = `function ${out.module}(${key}){${cases}if(!${key})return ${manifestLiteral(manifest)}}`;
  // A fault of ours must show here, where the file can still load as it is.
  parse({ code, format: source.format });
  return { code: `${code}\n;${temporaries.size ? `var ${[...temporaries]};` : ''}${tail}${FILE_MARK}\n`, mappings };
}
