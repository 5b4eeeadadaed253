import type { Source } from '../../recording/recording.js';
import type { FunctionName } from '../names.js';
import type { Unit } from '../syntax/model.js';

/** What the runtime knows of a function or class, since it has no parser. */
export interface UnitEntry extends FunctionName {
  kind: Unit['kind'];
  start: number;
  end: number;
  /** A rule named it as it was rewritten. */
  root?: true;
  async?: true;
  generator?: true;
  obstacle?: string;
  /** Parameter names, for naming what was passed. */
  params?: string[];
  /** A generator destructures its parameters before its body can observe anything. */
  patterns?: true;
  /** The class that it is a method of. */
  owner?: number;
  /** For a class: its constructor, where it has one. */
  init?: number;
  /** For a class: its private fields and methods, as `Class#name`. */
  privates?: string[];
  /** A constructor whose recording begins before it, with the field initializers. */
  early?: true;
}

/** The text of a callee, and its line. */
export type Site = [text: string, line: number];

/** Travels at the end of a rewritten file as JSON, and is parsed only when a recording needs it. */
export interface Manifest {
  source: Source;
  package?: string;
  guest?: true;
  units: UnitEntry[];
  sites: Site[];
  /** Every specifier that it imports or requires, and those that each variable's first value rests on. */
  specifiers: string[];
  imported: [variable: string, specifier: string][];
}

/** How to destructure a value: the keys of a flat object pattern, or the shapes of a pattern's parts in order. */
export type Shape = string[] | { object: (Shape | 0)[] } | { array: (Shape | 0)[] };
