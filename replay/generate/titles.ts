// A test's name: how the call ends, and what sets it apart from the function's other tests.
import type { Body, Recording } from '../../recording/recording.js';
import { renderPrimitive, shorten } from '../../recording/render/primitive.js';
import { BRIEF, renderValue } from '../../recording/render/value.js';
import { isRef, tagOf, type Value } from '../../recording/values.js';
import { Graph, isKnown, keyText } from './plain/graph.js';

const MOST_FACTS = 300;
const FACTS_NAMED = 3;
const SHORT = 40;

function rootsOf({ root }: Body): [string, Value][] {
  const args = root.args
    .slice(0, root.params?.length)
    .map((arg, i): [string, Value] => [root.params?.[i] || (isRef(arg) ? '' : `argument ${i + 1}`), arg]);
  return root.how === 'call' && isRef(root.self) ? [...args, ['', root.self]] : args;
}

const pathTo = (path: string, key: string): string =>
  /^\d+$/.test(key) ? `${path}[${key}]` : path ? `${path}.${key}` : key;

/** What went in, as paths with what each holds, the nearest first. */
function factsOf(body: Body): Map<string, string> {
  const facts = new Map<string, string>();
  const seen = new Set<number>();
  const pending = rootsOf(body);
  for (const [path, value] of pending) {
    if (facts.size >= MOST_FACTS) break;
    if (!isRef(value)) {
      if (isKnown(value) && tagOf(value) !== 'accessor') facts.set(path, renderPrimitive(value, SHORT));
      continue;
    }
    const { kind, props = [], handle } = body.things[value[1]];
    if (kind === 'date') facts.set(path, renderValue(body, value, BRIEF));
    if (seen.has(value[1]) || handle || (kind !== 'object' && kind !== 'array')) continue;
    seen.add(value[1]);
    for (const [key, inner] of props.slice(0, MOST_FACTS))
      pending.push([pathTo(path, keyText(key) ?? 'symbol'), inner]);
  }
  return facts;
}

function changedOf(body: Body): string | undefined {
  const graph = new Graph(body);
  const [name, value] = rootsOf(body).find(([, each]) => graph.hasChanged(each)) ?? [];
  const id = graph.idOf(value);
  if (id === undefined || name) return name;
  const before = new Map(body.things[id].props?.map(([key, each]) => [key, JSON.stringify(each)]));
  const changed = graph
    .lastState(id)
    .props?.filter(
      ([key, each]) => graph.hasChanged(each) || (!isRef(each) && before.get(key) !== JSON.stringify(each)),
    );
  return (
    changed
      ?.slice(0, 2)
      .map(([key]) => keyText(key))
      .join(' and ') || 'its state'
  );
}

function endingOf({ summary: { error }, body }: Recording): string {
  const { root, result = null } = body;
  if (error)
    return `${root.awaited ? 'rejects with' : 'throws'} ${error.name}${error.message ? ` "${shorten(error.message, 60)}"` : ''}`;
  const thing = isRef(result) ? body.things[result[1]] : undefined;
  if (root.how === 'new') return 'makes an instance';
  const changed = changedOf(body);
  const text = renderValue(body, result, BRIEF);
  const isShort = text.length <= SHORT && tagOf(result) !== 'undefined';
  if (changed && !isShort) return `updates ${changed}`;
  const called = body.events.findLast((event) => event.type === 'call');
  if (tagOf(result) === 'undefined') return called ? `calls ${called.name}` : 'returns nothing';
  const noun = thing?.type ?? thing?.kind ?? 'text';
  const described = isShort || !thing ? shorten(text, SHORT) : `${/^[aeiou]/i.test(noun) ? 'an' : 'a'} ${noun}`;
  return `${root.awaited ? 'resolves to' : 'returns'} ${described}`;
}

export interface Titled {
  recording: Recording;
  /** Says how the call ends, where that is no longer as it was recorded. */
  ending?: string;
}

export function titlesOf(tests: Titled[]): string[] {
  const recordings = tests.map(({ recording }) => recording);
  const facts = recordings.map(({ body }) => factsOf(body));
  const titles = recordings.map((recording, i) => {
    const { http } = recording.summary;
    const { ending } = tests[i];
    if (http && ending) return `${ending} for ${http.method} ${shorten(http.url, 80)}`;
    if (http) return `answers ${http.method} ${shorten(http.url, 80)}${http.status ? ` with ${http.status}` : ''}`;
    const telling = [...facts[i]].filter(([path, text]) => facts.some((other) => other.get(path) !== text));
    const named = (telling.length > 0 ? telling : [...facts[i]])
      .slice(0, FACTS_NAMED)
      .map(([path, text]) => `${shorten(path, SHORT)} is ${text}`);
    const last = named.pop();
    return (
      (ending ?? endingOf(recording)) +
      (last ? ` when ${named.join(', ')}${named.length > 0 ? ' and ' : ''}${last}` : '')
    );
  });
  return titles.map((title, i) => {
    const before = titles.slice(0, i).filter((each) => each === title).length;
    return before > 0 ? `${title} (${before + 1})` : title;
  });
}
