import type { AnyNode } from 'acorn';
import type { Binding, Unit } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { fingerprint } from './fingerprint.js';

/** Pairs items of two lists whose keys are equal, in order, and takes them out of the lists. */
export function pairBy<T>(olds: T[], news: T[], keyOf: (item: T, isOld: boolean) => string | undefined): [T, T][] {
  const waiting = new Map<string | undefined, T[]>();
  for (const item of olds.length > 0 ? news : []) {
    const key = keyOf(item, false);
    waiting.set(key, [...(waiting.get(key) ?? []), item]);
  }
  waiting.delete(undefined);
  const pairs: [T, T][] = [];
  for (const old of waiting.size > 0 ? [...olds] : []) {
    const match = waiting.get(keyOf(old, true))?.shift();
    if (match === undefined) continue;
    pairs.push([old, match]);
    olds.splice(olds.indexOf(old), 1);
    news.splice(news.indexOf(match), 1);
  }
  return pairs;
}

const family = ({ kind, member }: Unit): string =>
  (kind === 'arrow' ? 'function' : kind) + (member && 'static' in member && member.static ? ' static' : '');

/** A function may have become a class or a method of the same name. */
function modernized({ kind, names }: Unit, isOld: boolean): string | undefined {
  const fits = isOld ? kind === 'function' || kind === 'arrow' : kind === 'class' || kind === 'method';
  return fits ? names[0]?.replace('.prototype.', '.') : undefined;
}

/** `app.get('/orders', handler)` is known by `app.get('/orders',`. */
function contextOf({ node }: Unit, outline: Outline): string | undefined {
  const call = outline.parents.get(node);
  if (call?.type !== 'CallExpression' && call?.type !== 'NewExpression') return undefined;
  const { callee } = call;
  const name = callee.type === 'MemberExpression' ? callee.property : callee;
  const literals = call.arguments.filter((arg) => arg.type === 'Literal');
  return [name, ...literals].map((each) => fingerprint(each, outline, { enters: () => false })).join();
}

export function likeness(a: string, b: string): number {
  const [first, second] = [a, b].map((text) => new Set(text.match(/[\w$]+|[^\s\w$]+/g)));
  const shared = [...first].filter((word) => second.has(word)).length;
  return shared / (first.size + second.size - shared);
}

/** Which function and which variable of today's file is which of the recorded file. */
export class Correspondence {
  readonly same: boolean;
  private readonly newUnits = new Map<Unit, Unit>();
  private readonly oldUnits = new Map<Unit, Unit>();
  private readonly oldBindings = new Map<Binding, Binding>();
  private readonly newBindings = new Map<Binding, Binding>();

  constructor(
    readonly old: Outline,
    readonly now: Outline,
  ) {
    this.same = old === now;
    if (this.same) return;
    const tops = (outline: Outline): Unit[] => outline.units.filter((unit) => !unit.parent);
    this.matchUnits(tops(old), tops(now));
    // A function may have moved into or out of another.
    const lost = old.units.filter((unit) => !this.newUnits.has(unit));
    const found = now.units.filter((unit) => !this.oldUnits.has(unit));
    for (const pair of pairBy(lost, found, (unit) => unit.names[0] && family(unit) + unit.names[0])) this.link(...pair);
    const isLeft = (unit: Unit): boolean => !this.newUnits.has(unit) && !this.oldUnits.has(unit);
    for (const pair of pairBy(lost.filter(isLeft), found.filter(isLeft), modernized)) this.link(...pair);
    this.matchBindings(undefined, undefined);
    for (const [before, after] of this.newUnits) this.matchBindings(before, after);
  }

  unitNow(old: Unit): Unit | undefined {
    return this.same ? old : this.newUnits.get(old);
  }

  unitBefore(now: Unit): Unit | undefined {
    return this.same ? now : this.oldUnits.get(now);
  }

  bindingNow(old: Binding): Binding | undefined {
    return this.same ? old : this.newBindings.get(old);
  }

  bindingBefore(now: Binding): Binding | undefined {
    return this.same ? now : this.oldBindings.get(now);
  }

  /** Whether two pieces of code differ by more than layout and renaming. */
  differs(
    before: AnyNode | null | undefined,
    after: AnyNode | null | undefined,
    enters: (node: AnyNode) => boolean,
  ): boolean {
    const nameOf = (binding: Binding): string => this.bindingBefore(binding)?.name ?? binding.name;
    return fingerprint(before, this.old, { enters }) !== fingerprint(after, this.now, { enters, nameOf });
  }

  private link(before: Unit, after: Unit): void {
    if (this.newUnits.has(before) || this.oldUnits.has(after)) return;
    this.newUnits.set(before, after);
    this.oldUnits.set(after, before);
    this.matchUnits([...before.children], [...after.children]);
  }

  private matchUnits(olds: Unit[], news: Unit[]): void {
    const outline = (isOld: boolean): Outline => (isOld ? this.old : this.now);
    const text = (unit: Unit, isOld: boolean): string => outline(isOld).source.code.slice(unit.start, unit.node.end);
    const body = (unit: Unit, isOld: boolean): string => fingerprint(unit.node, outline(isOld), { nameOf: () => '_' });
    const name = ({ names, owner }: Unit): string | undefined => (owner ? names.at(-1) : names[0]);
    /** Several calls such as `app.use(handler)` look alike, and an edit may have added one among them. */
    const isAmbiguous = (unit: Unit, isOld: boolean): boolean => {
      const context = contextOf(unit, outline(isOld));
      const count = (units: Unit[], within: Outline): number =>
        units.filter((each) => contextOf(each, within) === context).length;
      return context !== undefined && count(olds, this.old) !== count(news, this.now);
    };
    const keys: ((unit: Unit, isOld: boolean) => string | undefined)[] = [
      (unit, isOld) => text(unit, isOld) + name(unit) + contextOf(unit, outline(isOld)),
      (unit) => (unit.kind === 'constructor' ? 'constructor' : name(unit)),
      (unit, isOld) => (isAmbiguous(unit, isOld) ? undefined : contextOf(unit, outline(isOld))),
      body,
    ];
    for (const key of keys) {
      const keyOf = (unit: Unit, isOld: boolean): string | undefined => {
        const own = key(unit, isOld);
        return own && family(unit) + own;
      };
      for (const pair of pairBy(olds, news, keyOf)) this.link(...pair);
    }
    // What is left was renamed and edited at once, or has no name. The most alike are paired first.
    const scored = olds.flatMap((old) =>
      news
        .filter((unit) => family(unit) === family(old))
        .map((unit) => ({ old, unit, score: likeness(text(old, true), text(unit, false)) })),
    );
    for (const { old, unit, score } of scored.sort((a, b) => b.score - a.score)) {
      const isAlone = olds.length === 1 && scored.length === 1 && old.names.length + unit.names.length === 0;
      const context = contextOf(old, this.old);
      const isInPlace = context !== undefined && context === contextOf(unit, this.now);
      if (isAlone || isInPlace || score > 0.6) this.link(old, unit);
    }
  }

  private matchBindings(before: Unit | undefined, after: Unit | undefined): void {
    const of = (outline: Outline, unit: Unit | undefined): Binding[] =>
      outline.scopes.filter((scope) => scope.unit === unit).flatMap((scope) => [...scope.bindings.values()]);
    const olds = of(this.old, before);
    const news = of(this.now, after);
    const keys: ((binding: Binding, isOld: boolean) => string | undefined)[] = [
      ({ name, scope }) => name + scope.kind,
      ({ name }) => name,
      (binding, isOld) => this.originOf(binding, isOld),
    ];
    for (const [old, now] of keys.flatMap((key) => pairBy(olds, news, key))) {
      this.oldBindings.set(now, old);
      this.newBindings.set(old, now);
    }
  }

  /** What a renamed variable is still known by. */
  private originOf({ declaration, kind }: Binding, isOld: boolean): string | undefined {
    const outline = isOld ? this.old : this.now;
    if (!declaration || kind === 'implicit') return undefined;
    if (kind === 'param') return 'param';
    const unit = outline.unitOf.get(declaration);
    if (unit) {
      const old = isOld ? unit : this.unitBefore(unit);
      return old && `unit ${old.index}`;
    }
    const statement = outline.parents.get(declaration);
    if (statement?.type === 'ImportDeclaration') {
      return `${statement.source.value} ${'imported' in declaration ? fingerprint(declaration.imported, outline) : declaration.type}`;
    }
    if (declaration.type !== 'VariableDeclarator') return undefined;
    return fingerprint(declaration.init, outline, { nameOf: () => '_', enters: () => false }) || 'undefined';
  }
}
