import { hasFailed } from '../../recording/failure.js';
import { includeAdvice } from '../../recording/failure-words.js';
import { callTree, type Explained, type Held, leftChanged, selfOf, variablesRead } from '../../recording/overview.js';
import type { Source } from '../../recording/recording.js';
import { isOwnFrame } from '../../recording/stack.js';
import type { Listed } from '../../recording/store/store.js';
import { originalTexts } from '../../replay/engine/source/files.js';
import type { Detail, ValueNode } from '../api/recording.js';
import { rowOf } from '../list/rows.js';
import { nodeOf } from './values.js';

const MOST_CALLS = 20_000;
const MOST_VALUES = 500;

export function detailOf(entry: Listed, { body, sources, cause, frames }: Explained): Detail {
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
    cause,
    advice: hasFailed(entry.summary) ? includeAdvice(entry.summary, cause) : undefined,
    stack: frames.slice(0, MOST_VALUES).map((frame) => ({ ...frame, isOwn: isOwnFrame(frame, sources) })),
    callTree: calls.slice(0, MOST_CALLS).map(({ frame, ...call }) => ({ ...call, outsideCalls: made.get(frame) ?? 0 })),
    callsLeftOut: Math.max(0, calls.length - MOST_CALLS),
  };
}

/** The file as the dump holds it, to be read and never run. */
export function sourceText(sources: Source[], file: string): string | undefined {
  return sources.map((source) => originalTexts(source).get(file)).find((text) => text !== undefined);
}
