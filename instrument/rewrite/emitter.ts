import type { AnyNode } from 'acorn';
import type { Binding, Scope, Unit } from '../syntax/model.js';
import type { Outline } from '../syntax/outline.js';
import { childrenOf, isClass, isFunction } from '../syntax/parse.js';
import { assertedArguments, quotesItself } from './assertions.js';
import { Holders } from './holders.js';
import { findNamers } from './inferred-names.js';
import type { Site } from './manifest.js';
import { IDLE, RUNTIME, subjectMark, type Wording } from './marker.js';
import { Primitives } from './primitives.js';
import { printAsV8 } from './print.js';
import type { Text } from './text.js';

/** Where the emitter stands. */
export interface Place {
  /**
   * `off`: nothing is observed (module level). `shared`: the code serves both idle and recorded runs.
   * `twin`: the code is a copy that only recorded runs reach.
   */
  mode: 'off' | 'shared' | 'twin';
  unit?: Unit;
  /** The code has no frame of its own, and borrows the running one: field initializers and the like. */
  borrowed: boolean;
  /** The scopes in reach, innermost first, each with the expression for its instance. */
  tokens: [Scope, string][];
  /** Temporary variables that the function must declare. */
  temporaries: Set<string>;
  /** The names of hooks must not show: see inferred-names.ts. */
  wordless?: boolean;
}

export type Visitors = {
  [Type in AnyNode['type']]?: (node: Extract<AnyNode, { type: Type }>, out: Emitter) => string;
};

/**
 * Writes a file again, with hooks around each operation that could take something in from outside.
 * The operation itself stays in the user's function, on its line, so the engine's own behaviour, stack
 * frames and timing are kept. An expression of one line keeps its original beside the observed copy:
 *
 *     order.total   →   (!frame ? order.total : frame.get(order, "total").total)
 *
 * Any other has one copy, whose hooks do nothing while idle: `(frame || idle).get(…)`.
 */
export class Emitter {
  place: Place;
  readonly sites: Site[] = [];
  readonly primitives: Primitives;
  /** Nodes whose value is already in a temporary variable. */
  readonly held = new Map<AnyNode, string>();
  /** Nodes that must not be twinned: the links of an optional chain, and calls whose result is iterated. */
  readonly linked = new Set<AnyNode>();
  readonly frame: string;
  readonly module: string;
  private readonly prefix: string;
  private readonly holders: Holders;
  readonly namers: Set<AnyNode>;
  private hooks = 0;

  constructor(
    readonly outline: Outline,
    readonly text: Text,
    private readonly visitors: Visitors,
    readonly isRoot: (unit: Unit) => boolean,
  ) {
    let prefix = '$_';
    while (text.code.includes(prefix)) prefix += '_';
    this.prefix = prefix;
    this.frame = this.name('r');
    this.module = this.name('m');
    this.holders = new Holders(outline);
    this.namers = findNamers(outline);
    this.primitives = new Primitives(outline);
    this.place = { mode: 'off', borrowed: false, tokens: [[outline.scopes[0], this.module]], temporaries: new Set() };
  }

  /** A name that the file does not use. */
  name(suffix: string | number): string {
    return this.prefix + suffix;
  }

  temporary(suffix: string): string {
    this.place.temporaries.add(this.name(suffix));
    return this.name(suffix);
  }

  within<T>(changes: Partial<Place>, work: () => T): T {
    const outer = this.place;
    this.place = { ...outer, ...changes };
    const result = work();
    this.place = outer;
    return result;
  }

  get observing(): boolean {
    return this.place.mode !== 'off';
  }

  /** The running frame, or undefined. */
  get current(): string {
    return this.place.borrowed ? `${RUNTIME}.now` : this.frame;
  }

  /** The object that has the hooks. */
  get hooked(): string {
    this.hooks++;
    return this.place.mode === 'twin' ? this.current : `(${this.current}||${IDLE})`;
  }

  hook(name: string, ...args: (string | number)[]): string {
    return this.invocation(`${this.hooked}.${name}`, args);
  }

  private invocation(callee: string, args: (string | number)[]): string {
    return `${this.place.wordless ? `(${callee})` : callee}(${args.join(',')})`;
  }

  /**
   * A hook that takes the value of a call. The engine would hold the hook in registers during that call, and they
   * add up to the size of the function's stack frame. So the value comes first: `(v = f(), frame.hook(v))`.
   */
  after(node: AnyNode, name: string, value: string, ...args: (string | number)[]): string {
    if (!this.spills(node, value)) return this.hook(name, value, ...args);
    const result = this.temporary('v');
    return `(${result}=${value},${this.hook(name, result, ...args)})`;
  }

  /** Whether a value should wait in a temporary variable. In a recursive function, any hook's result is worth it. */
  spills(node: AnyNode, value: string): boolean {
    const { ofUnique, ofCall, ofDelegation, recursive } = this.holders;
    // An assignment would lend its name to a function within, and V8 would print it where a `yield*` fails.
    if (this.place.borrowed || ofUnique.has(node) || ofDelegation.has(node)) return false;
    return ofCall.has(node) || (recursive.has(this.place.unit) && value.includes(this.frame));
  }

  /** A hook that is a statement of its own. */
  notify(name: string, ...args: string[]): string {
    return `${this.current}&&${this.current}.${name}(${args.join(',')});`;
  }

  /** A hook whose text V8 may print in a message, which must then get this wording. */
  worded(wording: Wording, name: string, ...args: (string | number)[]): string {
    return this.invocation(`(${subjectMark(wording)},${this.hooked}).${name}`, args);
  }

  site(callee: AnyNode, offset: number): string {
    this.sites.push([printAsV8(callee), this.outline.originOf(offset).line]);
    const index = this.sites.length - 1;
    return this.place.borrowed ? `[${this.module},${index}]` : String(index);
  }

  /** The instance of the scope that holds a variable. */
  tokenOf({ scope }: Binding): string {
    const { tokens } = this.place;
    // A closure in a loop's head, or in a generator's parameters, cannot see the instance of that scope.
    return (tokens.find(([candidate]) => candidate === scope) ?? this.closure(false))[1];
  }

  /** The scope that a function made here closes over. Only an arrow can reach a field's, through `this`. */
  closure(arrow: boolean): [Scope, string] {
    const { tokens } = this.place;
    return tokens.find(([{ kind }]) => arrow || !kind.endsWith('fields')) as [Scope, string];
  }

  /** Declares the instance of a scope, where closures need it, and gives the scopes then in reach. */
  open(scope: Scope, parent: string, frame: string): { declaration: string; tokens: Place['tokens'] } {
    const { tokens } = this.place;
    if (!scope.hasClosures) return { declaration: '', tokens };
    const token = this.name(`s${scope.index}`);
    const declaration = `const ${token}={index:${scope.index},parent:${parent},frame:${frame},read:void 0};`;
    return { declaration, tokens: [[scope, token], ...tokens] };
  }

  /** Emits any node. */
  emit(node: AnyNode): string {
    const held = this.held.get(node);
    if (held !== undefined) return held;
    if (!this.observing && !this.holders.ofUnique.has(node)) return this.text.of(node);
    if (this.place.mode !== 'shared' || !this.twinnable(node)) return this.visit(node);
    return this.twin(node, () => this.visit(node));
  }

  /** Emits an expression as one argument. */
  value(node: AnyNode): string {
    const text = this.emit(node);
    return node.type === 'SequenceExpression' ? `(${text})` : text;
  }

  /** Emits an expression, and passes its value through a hook. */
  through(node: AnyNode, name: string, ...args: (string | number)[]): string {
    const observed = (): string => this.about(node, () => this.after(node, name, this.value(node), ...args));
    return this.place.mode === 'shared' && this.twinnable(node) ? this.twin(node, observed) : observed();
  }

  /** Emits an expression that is about to be converted to a primitive. */
  converted(node: AnyNode): string {
    return this.primitives.has(node) ? this.emit(node) : this.through(node, 'convert');
  }

  /** Emits a node's children, and keeps the text between them. */
  copy(node: AnyNode, child: (node: AnyNode) => string = (each) => this.emit(each)): string {
    return this.sequence(childrenOf(node), node.start, node.end, child);
  }

  sequence(nodes: AnyNode[], start: number, end: number, each: (node: AnyNode) => string): string {
    let built = '';
    let position = start;
    for (const node of nodes) {
      const emitted = this.text.at(node.start) + each(node);
      // `return(a)` and `typeof[a]` need no space, but their replacements may.
      const joined = position < node.start && /[\w$]/.test(this.text.code[node.start - 1]);
      built += this.text.slice(position, node.start) + (joined ? ' ' : '') + emitted;
      position = node.end;
    }
    return built + this.text.slice(position, end);
  }

  private visit(node: AnyNode): string {
    if (!this.observing && quotesItself(node, this.outline)) {
      const asserted = (value: AnyNode): string => assertedArguments(node, this.value(value), this.outline);
      return this.copy(node, (child) => (child === childrenOf(node)[0] ? this.emit(child) : asserted(child)));
    }
    const structural = isFunction(node) || isClass(node) || /Statement$|^Property$/.test(node.type);
    const visitor = this.observing || structural ? this.visitors[node.type] : undefined;
    return visitor ? this.about(node, () => visitor(node as never, this)) : this.copy(node);
  }

  private about(node: AnyNode, work: () => string): string {
    const wordless = this.namers.has(node);
    return wordless === Boolean(this.place.wordless) ? work() : this.within({ wordless }, work);
  }

  private twinnable(node: AnyNode): boolean {
    if (this.holders.ofUnique.has(node) || this.linked.has(node)) return false;
    if (!/Expression$|^(Identifier|Literal|TemplateLiteral|MetaProperty)$/.test(node.type)) return false;
    const { lines } = this.outline;
    return node.end <= (lines.starts[lines.lineOf(node.start)] ?? Number.POSITIVE_INFINITY);
  }

  private twin(node: AnyNode, observed: () => string): string {
    const before = this.hooks;
    const copy = this.within({ mode: 'twin' }, observed);
    const original = this.text.of(node);
    if (this.hooks === before) return original;
    // The original comes first: V8 blames an operation that has no position on the one before it in the text.
    const branches = node.type === 'SequenceExpression' ? `(${original}):(${copy})` : `${original}:${copy}`;
    return `(!${this.current}?${branches})`;
  }
}
