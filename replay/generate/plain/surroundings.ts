// What a plain test replaces around the call: imported modules, globals, the clock, chance and the environment.
import { isBuiltin } from 'node:module';
import { notPlain } from '../not-plain.js';
import { OWN_PLACE } from '../source/loading.js';
import { type Code, call, member, quote } from '../text/code.js';
import type { Answer } from '../text/idiom.js';
import { type Arrangement, withoutRepeats } from './arrangement.js';
import { type Context, usesImportSyntax } from './context.js';
import type { Stub } from './dependencies.js';
import { isKnown } from './graph.js';
import type { Place } from './places.js';
import { dateCode, primitiveCode } from './primitives.js';

const LOCAL_TIME =
  /\.([gs]et(FullYear|Month|Date|Day|Hours|Minutes)|getTimezoneOffset|to(Locale)?(Date|Time)String|toLocaleString)\(|DateTimeFormat|new Date\([^()]*,/;
const DEFAULT_LOCALE = /(\.toLocale(Date|Time)?String|\bIntl\.\w+)\(\s*(\)|undefined|void 0|\[\])/;

const SYNC = 'syncBuiltinESMExports';

const giving = (numbers: number[]): Answer[] =>
  withoutRepeats(numbers.map((each) => ({ how: 'gives', value: String(each), isAsync: false })));

function environmentOf({ dependencies, graph, recording, textThatRan, page }: Context): [string, Code][] {
  const values: [string, Code][] = [];
  for (const [id, { module, keys }] of dependencies.places) {
    const path = [module?.specifier.replace('node:', ''), ...keys].filter((key) => key && key !== 'default');
    if (path.join() !== 'process,env') continue;
    const { props = [], whole } = graph.things[id];
    if (whole) notPlain('it reads the whole environment');
    for (const [key, value] of props) values.push([String(key), isKnown(value) ? primitiveCode(value) : 'undefined']);
  }
  if (OWN_PLACE.test(textThatRan)) notPlain('it depends on where its file is');
  if (DEFAULT_LOCALE.test(textThatRan)) notPlain("it depends on the machine's language");
  if (!LOCAL_TIME.test(textThatRan)) return values;
  if (page.style.runner === 'jest') notPlain('it depends on the time zone, which a test cannot set under Jest');
  return [...values.filter(([name]) => name !== 'TZ'), ['TZ', quote(recording.body.timeZone)]];
}

/** These come first, since the test's own values may depend on them. */
export function settingsOf(context: Context): Code[] {
  const { idiom } = context.page;
  const { times, randoms } = context.dependencies;
  const environment = environmentOf(context);
  const statements = environment.length > 0 ? idiom.environment(environment) : [];
  const moments = times.map(({ time }) => time);
  if (new Set(moments).size > 1 && times.every(({ isNow }) => isNow))
    statements.push(idiom.spy('Date', 'now', giving(moments)));
  else if (times.length > 0) statements.push(idiom.clock(dateCode(moments[0])));
  if (randoms.length > 0) statements.push(idiom.spy('Math', 'random', giving(randoms)));
  return statements;
}

function isNamedImportOfNode(place: Place): place is Required<Place> {
  const { module, keys } = place;
  return (
    !!module &&
    isBuiltin(module.specifier) &&
    usesImportSyntax(module.importer) &&
    keys.length === 1 &&
    keys[0] !== 'default'
  );
}

/** Node's own modules alone can pass a replaced function on to those who have imported it by name. */
function spyOnNode(stub: Stub, specifier: string, key: string, { page }: Context, arrangement: Arrangement): void {
  const holder = page.names.imported(
    { from: specifier, name: 'default', isRequired: false },
    specifier.replace('node:', ''),
  );
  const sync = page.names.imported({ from: 'node:module', name: SYNC, isRequired: false }, SYNC);
  const name = arrangement.declareStub(stub, (answers) => page.idiom.spy(holder, key, answers));
  arrangement.statements.push(call(sync), page.idiom.afterRestoring(name, call(sync)));
}

/** Replaces a function that the code reaches through an import or a global. */
export function spyOn(stub: Stub, context: Context, arrangement: Arrangement): void {
  const { dependencies, codebase, page } = context;
  const held = stub.holder === undefined ? undefined : dependencies.places.get(stub.holder);
  const place =
    held && stub.key
      ? { ...held, keys: [...held.keys, stub.key], isCopied: false }
      : dependencies.places.get(stub.target);
  const refuse: () => never = () => notPlain(`${stub.name} is held where a test cannot replace it`);
  if (place && isNamedImportOfNode(place) && page.style.runner !== 'jest') {
    spyOnNode(stub, place.module.specifier, place.keys[0], context, arrangement);
    return;
  }
  if (!place || place.isCopied) refuse();
  const keys = place.keys.slice(0, -1);
  let holder: Code = keys.reduce(member, 'globalThis');
  if (place.module) {
    const { importer, specifier } = place.module;
    const found = codebase.resolve(importer, specifier);
    const isRequired = !usesImportSyntax(importer);
    // The exports of an ES module cannot be assigned.
    if (keys.length === 0 && (!isRequired || (typeof found === 'object' && usesImportSyntax(found)))) refuse();
    if (typeof found === 'object') {
      holder = context.reference(
        found,
        !usesImportSyntax(found) && !isRequired && keys[0] === 'default' ? keys.slice(1) : keys,
      );
    } else if (found === 'package') {
      const name = isRequired ? undefined : keys.shift();
      const hint = name === undefined || name === 'default' ? specifier.replace('node:', '') : name;
      holder = keys.reduce(member, page.names.imported({ from: specifier, name, isRequired }, hint));
    } else refuse();
  }
  arrangement.declareStub(stub, (answers) => page.idiom.spy(holder, place.keys.at(-1) as string, answers));
}
