// Which few of a function's calls make the best tests: first for branches, then for values at the edge of one.
import type { Unit } from '../../instrument/syntax/model.js';
import type { Outline } from '../../instrument/syntax/outline.js';
import { isFunction } from '../../instrument/syntax/parse.js';
import type { Body, Recording, Source } from '../../recording/recording.js';
import { renderValue } from '../../recording/render/value.js';
import type { Slot } from '../../recording/things.js';
import { digestOf } from '../../recording/traits.js';
import { recordedOutline } from '../engine/source/files.js';
import { sitesOf } from '../engine/source/probe-sites.js';
import type { Codebase } from './source/codebase.js';

export interface Merits {
  branches: string[];
  /** Each with its weight. */
  edges: Map<string, number>;
  size: number;
}

/** A value this close to a number in the code may show a comparison, or a step before one, to be off by one. */
const NEAR = 2;
const MOST_EDGES = 4000;
const MOST_PAIRED = 6;
const ALONE = 4;

const literals = new WeakMap<Outline, Map<Unit | undefined, unknown[]>>();

/** By the function that they stand in. */
function literalsIn(outline: Outline): Map<Unit | undefined, unknown[]> {
  const found = literals.get(outline) ?? new Map<Unit | undefined, unknown[]>();
  if (literals.has(outline)) return found;
  for (const node of outline.parents.keys()) {
    if (node.type !== 'Literal') continue;
    let outer = outline.parents.get(node);
    while (outer && !isFunction(outer)) outer = outline.parents.get(outer);
    const unit = outer && outer.body !== outline.top.block ? outline.unitOf.get(outer) : undefined;
    if (!found.has(unit)) found.set(unit, []);
    found.get(unit)?.push(node.value);
  }
  literals.set(outline, found);
  return found;
}

/** Those of the top level and of the functions that run today, since a refactoring may turn `< 11` into `<= 10`. */
function literalsOf(source: Source, reached: string[], codebase: Codebase): Set<unknown> {
  const outline = codebase.todayOf(source) ?? recordedOutline(source);
  const names = new Set(reached);
  const ran = [...sitesOf(outline).counted].filter(([, sites]) => sites.some(({ name }) => names.has(name)));
  return new Set([undefined, ...ran.map(([unit]) => unit)].flatMap((unit) => literalsIn(outline).get(unit) ?? []));
}

/** Values that belong together: the arguments, the properties of one object, or the answers from outside. */
function groupsOf({ root, things, events }: Body): Slot[][] {
  const answers = events.flatMap((event): Slot[] =>
    event.type === 'return' || event.type === 'settle' ? [['answer', event.value ?? null]] : [],
  );
  const objects = things.flatMap(({ kind, inside, of, props }) => {
    if (inside || of !== undefined || !props || kind === 'scope') return [];
    return kind === 'array' ? props.map(([key, value]): Slot[] => [[key === 'length' ? key : '[]', value]]) : [props];
  });
  return [root.args.map((arg, i): Slot => [i, arg]), answers, ...objects];
}

export function meritsOf({ summary, body, sources }: Recording, reached: string[], codebase: Codebase): Merits {
  const known = sources.map((source) => literalsOf(source, reached, codebase));
  const isLiteral = (value: unknown): boolean => known.some((each) => each.has(value));
  const isWithin = (value: number, reach: number): boolean =>
    value === 0 || Array.from({ length: 2 * reach + 1 }, (_, i) => Math.abs(value) + i - reach).some(isLiteral);
  const weightOf = (value: number): number =>
    isLiteral(value) ? 2 * ALONE : ALONE + Number(value !== 0 && isWithin(value, 1));
  const edges = new Map([[`gives ${renderValue(body, body.result ?? null).slice(0, 2000)}`, 1]]);
  // To see a constructor store other values says nothing new.
  const isTelling = body.root.how !== 'new' || reached.some((probe) => probe.endsWith('?'));
  if (isTelling) edges.set(digestOf(body), 1);
  else edges.clear();
  for (const group of isTelling ? groupsOf(body) : []) {
    if (edges.size > MOST_EDGES) break;
    // A word that the code knows, such as a kind of product, decides which numbers matter.
    const kind = group
      .filter(([, value]) => typeof value === 'boolean' || (typeof value === 'string' && isLiteral(value)))
      .join();
    const near = group.filter(([, value]) => typeof value === 'number' && isWithin(value, NEAR));
    edges.set(kind, ALONE);
    for (const slot of near) edges.set(`${kind} ${slot}`, weightOf(Number(slot[1])));
    const paired = near.slice(0, MOST_PAIRED);
    for (const [i, slot] of paired.entries())
      for (const other of paired.slice(0, i)) edges.set(`${kind} ${other} ${slot}`, 1);
  }
  return {
    branches: [...reached, `ends ${summary.error?.name ?? summary.outcome}`],
    edges,
    size: body.things.length + body.events.length,
  };
}

/** Takes the one that adds most, again and again. Gives them in their own order. */
export function choose<Each extends { merits: Merits }>(candidates: Each[], most: number): Each[] {
  const covered = new Set<string>();
  const chosen = new Set<Each>();
  const gainOf = ({ merits: { branches, edges, size } }: Each): number[] => {
    let weights = 0;
    for (const [edge, weight] of edges) if (!covered.has(edge)) weights += weight;
    return [branches.filter((branch) => !covered.has(branch)).length, weights, -size];
  };
  while (chosen.size < most) {
    const gains = candidates.filter((each) => !chosen.has(each)).map((each) => ({ each, gain: gainOf(each) }));
    const [best] = gains.sort(({ gain: a }, { gain: b }) => b[0] - a[0] || b[1] - a[1] || b[2] - a[2]);
    if (!best || best.gain[0] + best.gain[1] === 0) break;
    chosen.add(best.each);
    for (const merit of [...best.each.merits.branches, ...best.each.merits.edges.keys()]) covered.add(merit);
  }
  return candidates.filter((each) => chosen.has(each));
}
