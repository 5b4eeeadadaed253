// The lines that a difference points to, where no call or error gives one.
import type { AnyNode } from 'acorn';
import { childrenOf, isFunction } from '../../instrument/syntax/parse.js';
import { isRef } from '../../recording/values.js';
import type { Difference } from '../result.js';
import { whereAt, whereIn } from './program.js';
import type { Session } from './session.js';
import { locateSubject } from './subject.js';

/** The head of a function in the recording's call tree, in today's source where that still has it. */
function placeOfFrame({ recording: { body, sources }, program }: Session, index: number): Difference['where'] {
  const frame = body.frames[index];
  if (!frame) return undefined;
  const module = program.moduleAt(frame.module);
  const pairs = module instanceof Error ? undefined : module.pairs;
  const old = pairs?.old.units.find(({ start }) => pairs.old.originOf(start).line === frame.line);
  const unit = old && pairs?.unitNow(old);
  return pairs && unit ? whereAt(pairs.now, unit.start) : whereIn(sources[frame.module], frame.file, frame.line);
}

/** The function that a `callback` event calls. */
export function placeOfCallback(session: Session, index: number): Difference['where'] {
  return placeOfFrame(
    session,
    session.recording.body.frames.findLastIndex(({ event }) => event <= index),
  );
}

/** The function's only `return`, or else its head. For a request, its latest handler's. */
export function placeOfResult(session: Session, ofReturn: boolean): Difference['where'] {
  const { recording, world, functions, request, direct, history } = session;
  const { root, events } = recording.body;
  if (direct) return undefined;
  const code = isRef(root.target) ? world.thing(root.target[1]).code : undefined;
  const hasSubject = request.subject && !(session.program.named(request.subject.file) instanceof Error);
  const found =
    request.subject && hasSubject ? locateSubject(session, request.subject) : code && functions.locate(code);
  if (typeof found !== 'object') {
    const handler = history.findLast((index) => 'handler' in events[index]);
    return handler === undefined ? placeOfFrame(session, 0) : placeOfCallback(session, handler);
  }
  const pending: AnyNode[] = childrenOf(found.unit.node);
  for (const node of pending) if (!isFunction(node)) pending.push(...childrenOf(node));
  const returns = pending.filter(({ type }) => type === 'ReturnStatement');
  return whereAt(found.place.module.outline, ofReturn && returns.length === 1 ? returns[0].start : found.unit.start);
}
