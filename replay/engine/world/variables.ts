import { importOf } from '../../../instrument/syntax/imports.js';
import type { Binding } from '../../../instrument/syntax/model.js';
import { isObject } from '../../../recording/builtins.js';
import { isPureGlobal, PURE_GLOBALS } from '../../../recording/pure-globals.js';
import { tagOf, type Value } from '../../../recording/values.js';
import { nodeGlobals, realGlobal } from '../realm.js';
import type { Session } from '../session.js';
import { META } from '../source/prepare.js';
import type { Compiled } from '../source/scripts.js';
import { Declarations } from './declarations.js';
import type { Place } from './functions.js';
import { type Trace, Traces } from './traces.js';

/** One variable in one instance of its scope. */
export interface Cell {
  name: string;
  /** Holds the value under the variable's name: as plain data once it is known, so that a debugger shows it. */
  holder: Record<string, unknown>;
  /** The recorded scope and key, where the recording knows the variable. */
  scope: number | undefined;
  key: string;
  /** Its value came from the source, so the recording has no say in it. */
  fromSource: boolean;
  isKnown: boolean;
  /** The code assigned it before anything had read it. */
  wasAssigned?: true;
}

/** The variables around replayed functions. They come from the recording, or else from their declarations. */
export class Variables {
  readonly declarations: Declarations;
  readonly traces: Traces;
  readonly cells = new Map<string, Cell>();
  private readonly holders = new WeakSet<object>();
  /** By scope thing, what the recording says of each variable by now. */
  private readonly facts = new Map<number, Map<string, Value>>();
  /** By module and scope index, for the scopes that may be a file's top level. */
  private readonly moduleScopes = new Map<string, number>();
  private readonly globalScope: number | undefined;

  constructor(private readonly session: Session) {
    this.declarations = new Declarations(session);
    this.traces = new Traces(session);
    for (const [id, { kind, code, props = [] }] of session.recording.body.things.entries()) {
      if (kind !== 'scope') continue;
      this.facts.set(id, new Map(props.map(([key, value]) => [String(key), value])));
      if (!code) this.globalScope = id;
      else if (code.index <= 1) this.moduleScopes.set(`${code.module} ${code.index}`, id);
    }
  }

  /** The place of a file's top level. */
  topOf(module: Place['module']): Place {
    const indexes = module.pairs?.old.top.scope.index ? [1, 0] : [0];
    return { module, scopes: indexes.flatMap((index) => this.moduleScopes.get(`${module.index} ${index}`) ?? []) };
  }

  /** A function that is found through `with` gets the holder as its `this`. */
  receiver(self: unknown): unknown {
    return isObject(self) && this.holders.has(self) ? undefined : self;
  }

  fact(scope: number | undefined, key: string): Value | undefined {
    return scope === undefined ? undefined : this.facts.get(scope)?.get(key);
  }

  private newHolder(): Record<string, unknown> {
    const holder = Object.create(null);
    this.holders.add(holder);
    return holder;
  }

  private assign(cell: Cell, value: unknown): void {
    cell.isKnown = true;
    Object.defineProperty(cell.holder, cell.name, { value, writable: true, enumerable: true, configurable: true });
  }

  private newCell(
    id: string,
    name: string,
    scope: number | undefined,
    key: string,
    first: (cell: Cell) => unknown,
  ): Cell {
    const cell: Cell = { name, holder: this.newHolder(), scope, key, fromSource: false, isKnown: false };
    let finding = false;
    const get = (): unknown => {
      // An enum is compiled to `var A = fill(A || {})`.
      if (finding) return undefined;
      finding = true;
      try {
        const value = first(cell);
        if (!this.session.phantoms.has(value)) this.assign(cell, value);
        return value;
      } finally {
        finding = false;
      }
    };
    const set = (value: unknown): void => {
      cell.wasAssigned = true;
      this.assign(cell, value);
    };
    Object.defineProperty(cell.holder, name, { get, set, enumerable: true, configurable: true });
    this.cells.set(id, cell);
    return cell;
  }

  cellOf(place: Place, binding: Binding): Cell {
    const { world } = this.session;
    const isTop = binding.scope.index <= place.module.outline.top.scope.index;
    const { module, scopes } = isTop ? this.topOf(place.module) : place;
    const before = module.pairs?.bindingBefore(binding);
    // A declaration that has become an import has moved, and is found where it now is.
    const hasLeft = before && module.pairs && importOf(binding, module.outline) && !importOf(before, module.pairs.old);
    const old = hasLeft ? undefined : before;
    const moved = old ? undefined : this.traces.movedTo(module, binding);
    if (moved) return this.movedCell(moved);
    const oldScopes = module.pairs?.old.scopes ?? [];
    const indexOf = (id: number): number => world.thing(id).code?.index ?? -1;
    const scope = old && scopes.find((id) => indexOf(id) === old.scope.index);
    // A new variable has one value for each recorded call of the function that declares it.
    const unit = binding.scope.unit && module.pairs?.unitBefore(binding.scope.unit);
    const instance = unit && scopes.findLast((id) => oldScopes[indexOf(id)]?.unit === unit);
    const id =
      old && scope !== undefined
        ? `${scope} ${old.key}`
        : `${module.outline.source.file} ${binding.scope.index} ${instance} ${binding.key}`;
    const key = old?.key ?? binding.key;
    return (
      this.cells.get(id) ??
      this.newCell(id, binding.name, scope, key, (cell) => this.declarations.valueOf({ module, scopes }, binding, cell))
    );
  }

  private movedCell({ scope, binding: { name, key } }: Trace): Cell {
    const first = (): unknown => this.session.world.value(this.fact(scope, key) as Value, name);
    return this.cells.get(`${scope} ${key}`) ?? this.newCell(`${scope} ${key}`, name, scope, key, first);
  }

  private globalCell(name: string): Cell {
    const { globalScope } = this;
    const first = (): unknown => {
      const fact = this.fact(globalScope, name);
      if (fact !== undefined) return tagOf(fact) === 'absent' ? undefined : this.session.world.value(fact, name);
      if (PURE_GLOBALS.includes(name)) return Reflect.get(realGlobal, name);
      return (this.session.assumptions.twins.global(name) ?? { value: this.session.phantoms.make(name, true) }).value;
    };
    const id = `${globalScope} ${name}`;
    return this.cells.get(id) ?? this.newCell(id, name, globalScope, name, first);
  }

  global(name: string): unknown {
    return this.globalCell(name).holder[name];
  }

  /** The recorded environment variables. */
  environment(): Record<string, string> {
    const { things } = this.session.recording.body;
    const slots = things.find(({ name }) => name === 'process.env')?.props ?? [];
    return Object.fromEntries(slots.filter(([key, value]) => typeof key === 'string' && typeof value === 'string'));
  }

  /** The `this` of an arrow function. */
  receiverOf(place: Place, binding: Binding | undefined): unknown {
    const cell = binding && this.cellOf(place, binding);
    return cell && this.session.quietly(() => cell.holder[cell.name]);
  }

  /** The objects that a compiled function finds its variables in. */
  holdersFor(place: Place, { constants, variables }: Compiled): object[] {
    const { session } = this;
    const shared = this.newHolder();
    for (const [name, binding] of constants) {
      if (name === 'this' || name === 'new.target' || (!binding && !this.isGlobalKnown(name))) continue;
      const cell = binding ? this.cellOf(place, binding) : this.globalCell(name);
      const key = name === 'import.meta' ? META : name;
      const get = (): unknown => cell.holder[cell.name];
      const set = (value: unknown): void => {
        if (binding?.kind === 'const' || binding?.kind === 'import')
          throw new TypeError('Assignment to constant variable.');
        cell.holder[cell.name] = value;
      };
      const shown = session.request.debug && binding?.assignments.length === 0 && this.isSteady(cell);
      Object.defineProperty(shared, key, { get, set, enumerable: true, configurable: true });
      // Its value may need the very class that is being made.
      if (shown) session.world.later(() => Object.defineProperty(shared, key, { value: session.quietly(get) }));
    }
    const cells = variables.map(([, binding]) => this.cellOf(place, binding as Binding));
    for (const cell of session.request.debug ? cells : []) {
      if (this.fact(cell.scope, cell.key) !== undefined)
        session.world.later(() => session.quietly(() => cell.holder[cell.name]));
    }
    return [shared, ...cells.map(({ holder }) => holder)];
  }

  private isSteady({ scope, key }: Cell): boolean {
    const changes = this.session.recording.body.events.some(
      (event) => event.type === 'change' && event.thing === scope && event.key === key,
    );
    const fact = this.fact(scope, key);
    return !changes && fact !== undefined && tagOf(fact) !== 'unknown';
  }

  /** Any other name is left to the realm: a pure global, or one that does not exist. */
  private isGlobalKnown(name: string): boolean {
    const fact = this.fact(this.globalScope, name);
    const written = this.session.recording.body.finals.some(
      ([id, { props }]) =>
        id === this.globalScope && props?.some(([key, value]) => key === name && tagOf(value) !== 'absent'),
    );
    if (fact !== undefined) return tagOf(fact) !== 'absent' || written;
    return written || (!isPureGlobal(name) && nodeGlobals.has(name));
  }

  /** The outside assigned a variable. */
  change(scope: number, key: string, value: Value): void {
    this.facts.get(scope)?.set(key, value);
    const cell = this.cells.get(`${scope} ${key}`);
    if (!cell?.isKnown || cell.fromSource || tagOf(value) === 'absent') return;
    this.session.world.whenKnown(value, (known) => this.assign(cell, known));
  }

  /** A variable's value, if this run has read or assigned it. */
  peek(scope: number, key: string): { value: unknown } | undefined {
    const cell = this.cells.get(`${scope} ${key}`);
    return cell?.isKnown ? { value: cell.holder[cell.name] } : undefined;
  }
}
