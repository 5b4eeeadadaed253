// One recording as the body of a test that needs nothing of seam-agent.
import { isFunction } from '../../../instrument/syntax/parse.js';
import type { Recording } from '../../../recording/recording.js';
import { isRef, tagOf, UNDEFINED, type Value } from '../../../recording/values.js';
import { notPlain } from '../not-plain.js';
import type { Codebase } from '../source/codebase.js';
import { type Code, call, flat, member } from '../text/code.js';
import { Arrangement } from './arrangement.js';
import { Context, type Page } from './context.js';
import { Expectations } from './expectations.js';
import { Inputs } from './inputs.js';
import { settingsOf, spyOn } from './surroundings.js';

const SHORT_CALL = 60;

export interface PlainTest {
  /** Statements, in paragraphs. */
  paragraphs: Code[][];
  isAsync: boolean;
}

/** `map` and its kin pass more than a function takes. */
function argumentsOf({ recording, subject: { unit } }: Context): Value[] {
  const { args } = recording.body.root;
  const { node, scope } = unit;
  const takesAll =
    !isFunction(node) ||
    node.params.at(-1)?.type === 'RestElement' ||
    scope.bindings.get('arguments')?.references.length;
  return takesAll ? args : args.slice(0, node.params.length);
}

/** The `this` that the test must build. An exported object that stays as it is serves as it is imported. */
function selfOf({ recording, subject, graph, dependencies }: Context): Value | undefined {
  const { self, how } = recording.body.root;
  const { path, unit } = subject;
  if (how === 'new' || !isRef(self)) return undefined;
  if (path.at(-2) === 'prototype') return self;
  if (!unit.scope.bindings.get('this')?.references.length || graph.thingOf(self)?.kind === 'function') return undefined;
  const held = graph.reach([self], 'first');
  const holdsStubs = dependencies.stubs.some(({ target, holder }) => held.has(holder ?? target));
  return path.length > 1 && !graph.hasChanged(self) && !holdsStubs ? undefined : self;
}

/** A subclass has a method of the same name, which called this one through `super`. */
function isOverridden(context: Context): boolean {
  const { graph, recording, subject } = context;
  const self = graph.thingOf(recording.body.root.self);
  const type = self && context.exportOf(graph.classOf(self))?.unit;
  const key = subject.path.at(-1) ?? '';
  return (
    type !== undefined &&
    type !== subject.unit.owner &&
    type.children.some(({ kind, names }) => kind === 'method' && names.includes(key))
  );
}

function callOf(context: Context, self: Code | undefined, given: Code[]): Code {
  const { subject, recording, graph, page, text } = context;
  const { path, unit } = subject;
  const { how, self: newTarget } = recording.body.root;
  const args = given.map((arg) => (self ? arg : context.asArgument(arg)));
  const key = path.at(-1) ?? '';
  const isHidden =
    page.style.typed &&
    text
      .match(/\b(?:private|protected) (?:static )?(?:async )?[\w$]+/g)
      ?.some((each) => each.endsWith(` ${how === 'new' ? 'constructor' : key}`));
  if (how === 'new') {
    const type = context.exportOf(graph.thingOf(newTarget));
    if (!type || (type.unit.owner ?? type.unit) !== (unit.owner ?? unit)) notPlain('a subclass calls it');
    return call(isHidden ? ['new (', context.referTo(type), ' as any)'] : ['new ', context.referTo(type)], ...args);
  }
  const isMethod = self && path.at(-2) === 'prototype' && !isOverridden(context);
  let callee = isMethod ? member(self, key) : context.referTo(subject);
  if (isHidden && !self && path.length > 1)
    callee = member(['(', context.referTo({ ...subject, path: path.slice(0, -1) }), ' as any)'], key);
  if (unit.kind === 'get') return callee;
  if (unit.kind === 'set') return ['void (', callee, ' = ', args[0] ?? 'undefined', ')'];
  if (!self || isMethod) return call(callee, ...args);
  return call([callee, '.call'], self, ...given.map((arg) => context.asArgument(arg)));
}

/** Tests share their modules, so one that changed a module's state would depend on those before it. */
function checkModuleState({ graph, recording }: Context, inputs: Inputs, hasSelf: boolean): void {
  const scopes = graph.things.flatMap(({ kind }, id): Value[] =>
    kind === 'scope' || kind === 'builtin' ? [['ref', id]] : [],
  );
  for (const id of graph.reach(hasSelf ? scopes : [...scopes, recording.body.root.self], 'first')) {
    const { kind, name } = graph.things[id];
    if (!graph.finals.has(id) || kind === 'regexp' || inputs.members.has(id)) continue;
    notPlain(`it changes ${kind === 'scope' || !name ? 'the state of a module' : `${name}, which outlives the call`}`);
  }
}

function gather(context: Context, roots: [Value, string][]): Inputs {
  const { graph, dependencies, recording } = context;
  const inputs = new Inputs(context);
  for (const [value, hint] of roots) inputs.add(value, hint);
  for (const stub of dependencies.stubs) inputs.addStub(stub);
  const seen = graph.reach(
    roots.map(([value]) => value),
    'last',
  );
  for (const [value] of roots) {
    const id = graph.idOf(value);
    if (id !== undefined && graph.things[id].kind !== 'builtin') inputs.name(id);
  }
  // What has changed, and is no longer held by an argument, is asserted through a variable of its own.
  for (const id of graph.finals.keys()) if (inputs.members.has(id) && !seen.has(id)) inputs.name(id);
  const result = graph.idOf(recording.body.result);
  if (result !== undefined && inputs.members.has(result) && !graph.finals.has(result) && !seen.has(result))
    inputs.name(result);
  return inputs;
}

/** Throws NotPlain where it cannot be done. */
export function plainTest(recording: Recording, codebase: Codebase, page: Page): PlainTest {
  page.names.beginTest();
  const context = new Context(recording, codebase, page);
  const { graph, dependencies, subject } = context;
  const { root, result = UNDEFINED } = recording.body;
  const self = selfOf(context);
  // Its name is taken first, so that no variable gets it.
  if (subject.path.at(-2) !== 'prototype') context.referTo(subject);
  const args = argumentsOf(context).map((arg, i): [Value, string] => [
    arg,
    root.params?.[i] || (graph.thingOf(arg)?.kind === 'object' ? 'options' : 'input'),
  ]);
  const selfName = (graph.thingOf(self)?.type ?? 'self').replace(/^[A-Z]+/, (head) => head.toLowerCase());
  const inputs = gather(context, self === undefined ? args : [[self, selfName], ...args]);
  checkModuleState(context, inputs, self !== undefined);

  const settings = settingsOf(context);
  const arrangement = new Arrangement(context, inputs);
  const selfCode = self === undefined ? undefined : arrangement.whole(self, selfName);
  const called = callOf(
    context,
    selfCode,
    args.map(([value, hint]) => arrangement.whole(value, hint)),
  );
  const injected = new Set([...inputs.members.values()].flat().flatMap((each) => ('stub' in each ? each.stub : [])));
  for (const stub of dependencies.stubs) {
    if (!injected.has(stub) && !arrangement.stubs.has(stub) && !inputs.members.has(stub.target))
      spyOn(stub, context, arrangement);
  }
  if (dependencies.stubs.some((stub) => !arrangement.stubs.has(stub)))
    notPlain('one of its dependencies cannot be stubbed');
  arrangement.closeCircles();

  const isAsync = root.awaited === true;
  const threw = recording.summary.outcome === 'threw';
  const expectations = new Expectations(context, arrangement);
  const act: Code[] = threw ? [page.idiom.throws(called, expectations.error(result), isAsync)] : [];
  for (const [id, name] of [...arrangement.variables].reverse()) expectations.changes(name, id);
  for (const id of graph.finals.keys()) {
    if (inputs.members.has(id) && !expectations.isAsserted(id)) notPlain('it changes data that a test cannot read');
  }
  const changes = expectations.statements.splice(0);
  const isVoid = tagOf(result) === 'undefined' && changes.length + dependencies.stubs.length > 0;
  const actual: Code[] = ['result'];
  if (!threw && root.how === 'new') expectations.parts(actual, result, 'result');
  else if (!threw && !isVoid) expectations.value(actual, result, 'result');
  const declaration = isVoid ? '' : `const result${page.style.typed && expectations.looksInside ? ': any' : ''} = `;
  expectations.statements.push(...changes);
  expectations.unchanged(args.map(([value]) => value));
  expectations.calls();
  const made: Code = [isAsync ? 'await ' : '', called];
  // Where the result is all there is to say, it needs no name.
  if (!threw && !isVoid && expectations.statements.length === 1 && flat(made).length <= SHORT_CALL) actual[0] = made;
  else if (!threw) act.push([declaration, made]);
  const paragraphs = [[...settings, ...arrangement.statements], act, expectations.statements];
  return { paragraphs: paragraphs.filter((each) => each.length > 0), isAsync };
}
