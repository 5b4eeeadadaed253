import { callTree, type Held, leftChanged, selfOf, variablesRead } from '../../recording/overview.js';
import type { Body, Source } from '../../recording/recording.js';
import type { Listed } from '../../recording/store/store.js';
import { isRef } from '../../recording/values.js';
import { originalTexts } from '../../replay/engine/source/files.js';
import type { Detail, ValueNode } from '../api/recording.js';
import { rowOf } from '../list/rows.js';
import { nodeOf } from './values.js';

const MOST_CALLS = 20_000;
const MOST_VALUES = 500;

function decoded(text: string): string {
  try {
    return decodeURI(text);
  } catch {
    return text;
  }
}

/** A stack names files as the recording machine had them, so they are known by how they end. */
function stackOf({ result, things, frames }: Body): Detail['stack'] {
  const files = [...new Set(frames.map(({ file }) => file))].sort((a, b) => b.length - a.length);
  const lines = (isRef(result) && things[result[1]]?.stack?.split('\n')) || [];
  return lines
    .filter((line) => /^\s+at /.test(line))
    .slice(0, MOST_VALUES)
    .map((written) => {
      const text = written.trim().slice(3, 1000);
      const [, call = '', where = '', line] = /^(.*? \(|async )?(.*):(\d+):\d+\)?$/.exec(text) ?? [];
      const path = `/${decoded(where).replaceAll('\\', '/')}`;
      const isPackage = (name: string): boolean => name.includes('node_modules/');
      const file = files.find((each) => path.endsWith(`/${each}`) && isPackage(each) === isPackage(path));
      if (file === undefined) return { text };
      return { text: call.replace(/ \($|^async $/, '') || '(anonymous)', place: { file, line: Number(line) } };
    });
}

export function detailOf(entry: Listed, body: Body): Detail {
  const { root, result, node, timeZone, masked = [] } = body;
  const nodes = (held: Held[], isLast = false): ValueNode[] =>
    held.slice(0, MOST_VALUES).map(({ name, value }) => nodeOf(body, name, value, isLast));
  const self = selfOf(body);
  const made = new Map<number, number>();
  for (const event of body.events) if (event.type === 'call') made.set(event.frame, (made.get(event.frame) ?? 0) + 1);
  const calls = callTree(body);
  return {
    row: rowOf(entry),
    hasCode: root.how !== 'exchange',
    node,
    timeZone,
    masked,
    arguments: nodes(root.args.map((value, i) => ({ name: root.params?.[i] || `argument ${i + 1}`, value }))),
    state: nodes([...(self === undefined ? [] : [{ name: 'this', value: self }]), ...variablesRead(body)]),
    changed: nodes(leftChanged(body), true),
    result: result === undefined ? undefined : nodeOf(body, entry.summary.outcome, result),
    stack: stackOf(body),
    callTree: calls.slice(0, MOST_CALLS).map(({ frame, ...call }) => ({ ...call, outsideCalls: made.get(frame) ?? 0 })),
    callsLeftOut: Math.max(0, calls.length - MOST_CALLS),
  };
}

/** The file as the dump holds it, to be read and never run. */
export function sourceText(sources: Source[], file: string): string | undefined {
  return sources.map((source) => originalTexts(source).get(file)).find((text) => text !== undefined);
}
