// Calls that change places are no difference if they are independent. Only the outside knows that,
// so two count as dependent where their form makes it plain.
import type { AnyNode } from 'acorn';
import { printAsV8 } from '../../instrument/rewrite/print.js';
import type { CallEvent } from '../../recording/events.js';
import { isRef } from '../../recording/values.js';
import type { Session } from './session.js';

/** Whether the recorded code made the call for its effect alone, and dropped the result. */
function isCommand({ recording, program }: Session, { frame, line, name }: CallEvent): boolean {
  const index = recording.body.frames[frame]?.module;
  const module = index === undefined ? undefined : program.moduleAt(index);
  const outline = module instanceof Error ? undefined : module?.pairs?.old;
  const isIt = (node: AnyNode): boolean => {
    const statement = node.type === 'ExpressionStatement' ? node.expression : undefined;
    const call = statement?.type === 'AwaitExpression' ? statement.argument : statement;
    return (
      call?.type === 'CallExpression' &&
      outline?.originOf(call.callee.end).line === line &&
      printAsV8(call.callee) === name
    );
  };
  return outline !== undefined && [...outline.parents.keys()].some(isIt);
}

/**
 * Two calls on one thing depend on each other if one is made for its effect, and either both name the same
 * key or file first, or that one is a bare command to the same method: `query('commit')`, `write(text)`.
 */
export function areDependent(session: Session, a: CallEvent, b: CallEvent): boolean {
  const sameTarget = `${a.target}` === `${b.target}`;
  const sameReceiver =
    isRef(a.self) && isRef(b.self) && session.functions.keyOf(a.self[1]) === session.functions.keyOf(b.self[1]);
  if (!sameReceiver && !(sameTarget && !isRef(a.self))) return false;
  const sameKey = typeof a.args[0] === 'string' && a.args[0] === b.args[0];
  const isBare = ({ args }: CallEvent): boolean =>
    sameTarget && sameReceiver && args.length === 1 && typeof args[0] === 'string';
  return [a, b].some((event) => (sameKey || isBare(event)) && isCommand(session, event));
}
