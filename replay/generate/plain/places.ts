// Where the outside things that a call used came from, if not through its arguments: an import or a global.
import { importOf } from '../../../instrument/syntax/imports.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import type { Recording } from '../../../recording/recording.js';
import type { Thing } from '../../../recording/things.js';
import { isRef, type Value } from '../../../recording/values.js';
import { notPlain } from '../not-plain.js';
import type { Codebase } from '../source/codebase.js';
import { type Graph, isKnown, keyText } from './graph.js';

export interface Place {
  /** Without one, `keys` begin at the global object. */
  module?: { specifier: string; importer: Outline };
  keys: string[];
  /** The code holds it in a variable of its own, so that replacing it in its module would change nothing. */
  isCopied: boolean;
}

const DEEPEST = 4;
const LITERAL = /^(Literal|TemplateLiteral|TemplateElement|Property|(Object|Array|Unary|Binary)Expression)$/;

function holdsData(graph: Graph, value: Value): boolean {
  if (!isRef(value)) return isKnown(value);
  const things = [...graph.reach([value], 'first')].map((id) => graph.things[id]);
  const isData = ({ kind, data, items, props = [] }: Thing): boolean =>
    kind !== 'function' &&
    (data !== undefined || items !== undefined || props.some(([, each]) => !Array.isArray(each)));
  return things.some(isData);
}

/** The variables of one file's top level, with the imports among them. */
function importsOf(scope: Thing, recording: Recording, graph: Graph, codebase: Codebase): [Value, Place][] {
  const changes = codebase.changesOf(recording.sources[scope.code?.module ?? 0]);
  const { old, now } = changes;
  return (scope.props ?? []).flatMap(([key, value]): [Value, Place][] => {
    const before = old.scopes[scope.code?.index ?? 0].bindings.get(String(key));
    const binding = before && changes.bindingNow(before);
    const imported = binding && importOf(binding, now);
    const isPackage = imported && codebase.resolve(now, imported.specifier) === 'package';
    if (!isPackage && codebase.loadingOf(now).varies && holdsData(graph, value)) {
      const { start = 0, end = 0 } =
        (binding?.declaration?.type === 'VariableDeclarator' && binding.declaration.init) || {};
      const parts = [...now.parents.keys()].filter((node) => node.start >= start && node.end <= end);
      const isLiteral = (node: (typeof parts)[0]): boolean =>
        LITERAL.test(node.type) || (node.type === 'Identifier' && !now.bindingOf.has(node));
      if (parts.length === 0 || !parts.every(isLiteral)) {
        notPlain(`it reads ${before?.name ?? key}, which may have another value each time that its file is loaded`);
      }
    }
    if (!imported) return [];
    return [[value, { module: { specifier: imported.specifier, importer: now }, keys: imported.path, isCopied: true }]];
  });
}

/** `got` gives what the getters of a thing returned. */
export function findPlaces(
  recording: Recording,
  graph: Graph,
  codebase: Codebase,
  got: (id: number) => [string, Value][],
): Map<number, Place> {
  const pending = graph.things.flatMap((thing): [Value, Place][] => {
    if (thing.kind !== 'scope') return [];
    if (thing.code) return importsOf(thing, recording, graph, codebase);
    return (thing.props ?? []).map(([key, value]) => [value, { keys: [String(key)], isCopied: false }]);
  });
  const places = new Map<number, Place>();
  for (const [value, place] of pending) {
    const id = graph.idOf(value);
    const keys = place.keys[0] === 'globalThis' && !place.module ? place.keys.slice(1) : place.keys;
    const isEnvironment = keys.slice(0, 2).join() === 'process,env';
    if (id === undefined && !place.module && !isEnvironment && isKnown(value) && keys.length < 3) {
      if (keys[0] === 'process' || keys.length === 1) notPlain(`it reads ${keys.join('.')}`);
    }
    if (id === undefined || places.has(id) || keys.length > DEEPEST) continue;
    places.set(id, { ...place, keys });
    const slots = graph.chainOf(id).flatMap(({ props = [] }) => props);
    for (const [key, inner] of [...got(id), ...slots]) {
      const name = keyText(key);
      const isAccessor = Array.isArray(inner) && inner[0] === 'accessor';
      if (name !== undefined && !isAccessor)
        pending.push([inner, { ...place, keys: [...keys, name], isCopied: false }]);
    }
  }
  return places;
}
