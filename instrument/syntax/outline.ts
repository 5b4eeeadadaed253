import type { Program } from 'acorn';
import type { Source } from '../../recording/recording.js';
import type { FunctionName } from '../names.js';
import { Lines } from './lines.js';
import type { Unit } from './model.js';
import { nameUnits } from './naming.js';
import { findObstacles } from './obstacles.js';
import { type Tracer, tracerOf } from './origin.js';
import { parse } from './parse.js';
import { Scopes } from './scopes.js';

/** All that recording and replay know of a file from its text. Both number its functions and scopes alike. */
export class Outline extends Scopes {
  readonly lines: Lines;
  readonly trace: Tracer | undefined;

  constructor(
    readonly source: Source,
    readonly program: Program = parse(source),
  ) {
    super(program, source.code);
    this.lines = new Lines(source.code);
    this.trace = tracerOf(source);
    nameUnits(this, source.code);
    findObstacles(this);
  }

  /** The place that the user knows an offset by: in the source, where there is a source map. */
  originOf(offset: number): { file: string; line: number } {
    const { line, column } = this.lines.placeOf(offset);
    const origin = this.trace?.(line, column);
    return { file: origin?.file ?? this.source.file, line: origin?.line ?? line };
  }

  nameOf(unit: Unit): FunctionName {
    const name: FunctionName = { names: unit.names, line: this.lines.lineOf(unit.start) };
    const original = this.originOf(unit.start);
    return original.file === this.source.file && !this.trace ? name : { ...name, original };
  }
}

/** The functions that a rule can name. */
export function functionNames(source: Source): FunctionName[] {
  const outline = new Outline(source);
  return outline.units.filter((unit) => unit.kind !== 'class').map((unit) => outline.nameOf(unit));
}
