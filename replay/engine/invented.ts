import { isServerError } from '../../recording/failure.js';
import { errorOf } from './errors.js';
import type { Run } from './root-call.js';
import type { Session } from './session.js';
import { traceOf } from './stacks.js';

/** What the engine says where a built-in is given a stand-in in place of the real thing. */
const OF_STAND_INS =
  /incompatible receiver|is not a (Date object|typed array)|Receiver must be|Illegal invocation|on proxy|Cannot (read|write) private member|Cannot convert object to primitive|must be of type \w+$/;

/** An error that may be the replay's own doing is no finding. */
export function haltIfInvented(session: Session, { ending }: Run): void {
  const { failure, recording, world } = session;
  const failing = [ending?.threw && ending, failure.raised, failure.escaped].flatMap((each) =>
    each ? [each.value] : [],
  );
  for (const error of [...failing, ...(isServerError(failure.response.status) ? failure.arisen.slice(-1) : [])]) {
    const { name, message } = errorOf(session, error);
    const isRecorded = [recording.summary.error, failure.recorded.cause].some((each) => each?.message === message);
    if (
      name !== 'TypeError' ||
      !OF_STAND_INS.test(message) ||
      isRecorded ||
      world.idOf(error) !== undefined ||
      !world.hasStandIns
    )
      continue;
    session.differences.length = 0;
    session.add({
      kind: 'unrecorded',
      message: `It gave a built-in an object of which the recording holds only a part (${message}).`,
      where: traceOf(error).where,
    });
    session.halted = true;
    failure.raised = failure.escaped = session.timeline.deliveries.handlers.failure = undefined;
    return;
  }
}
