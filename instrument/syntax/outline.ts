import type { AnyNode, Program } from 'acorn';
import type { Source } from '../../recording/recording.js';
import type { FunctionName } from '../names.js';
import { exportedUnits } from './exported.js';
import { Lines } from './lines.js';
import type { Scope, Unit } from './model.js';
import { nameUnits } from './naming.js';
import { findObstacles } from './obstacles.js';
import { type Tracer, tracerOf } from './origin.js';
import { parse } from './parse.js';
import { Scopes } from './scopes.js';

/** All that recording and replay know of a file from its text. Both number its functions and scopes alike. */
export class Outline extends Scopes {
  readonly lines: Lines;
  readonly trace: Tracer | undefined;
  /** The file's top level. */
  readonly top: { scope: Scope; block: AnyNode; statements: AnyNode[] };

  constructor(
    readonly source: Source,
    readonly program: Program = parse(source),
  ) {
    super(program, source.code);
    this.lines = new Lines(source.code);
    this.trace = tracerOf(source);
    nameUnits(this, source.code);
    findObstacles(this);
    this.top = this.wrappedTop() ?? { scope: this.scopes[0], block: program, statements: program.body };
  }

  /** tsx runs a CommonJS file within a function: `__filename = "…"; (() => { … })()`. */
  private wrappedTop(): Outline['top'] | undefined {
    const { body } = this.program;
    const last = body.at(-1);
    const call = last?.type === 'ExpressionStatement' ? last.expression : undefined;
    const fn = call?.type === 'CallExpression' && call.arguments.length === 0 ? call.callee : undefined;
    if (!this.source.toolchain || body.some(({ type }) => type !== 'ExpressionStatement')) return undefined;
    if (fn?.type !== 'ArrowFunctionExpression' || fn.async || fn.body.type !== 'BlockStatement') return undefined;
    return { scope: (this.unitOf.get(fn) as Unit).scope, block: fn.body, statements: fn.body.body };
  }

  /** The place that the user knows an offset by: in the source, where there is a source map. */
  originOf(offset: number): { file: string; line: number } {
    const { line, column } = this.lines.placeOf(offset);
    const origin = this.trace?.(line, column);
    return { file: origin?.file ?? this.source.file, line: origin?.line ?? line };
  }

  nameOf(unit: Unit): FunctionName {
    const name: FunctionName = { names: unit.names, line: this.lines.lineOf(unit.start) };
    if (exportedUnits(this).has(unit)) name.exported = true;
    if (unit.scope === this.top.scope) name.wrapsFile = true;
    const original = this.originOf(unit.start);
    return original.file === this.source.file && !this.trace ? name : { ...name, original };
  }
}

/** The functions that a rule can name. */
export function functionNames(source: Source): FunctionName[] {
  const outline = new Outline(source);
  return outline.units.filter((unit) => unit.kind !== 'class').map((unit) => outline.nameOf(unit));
}
