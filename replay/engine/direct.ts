import type { Recording } from '../../recording/recording.js';
import type { ReplayRequest, ReplayResult } from '../result.js';
import { Halt } from './halt.js';
import { notRun, runRoot } from './root-call.js';
import { type Direct, Session } from './session.js';
import { judge } from './verdict.js';
import { removeCollectionGuards } from './world/collections.js';

/** Whether all that the call did is in its arguments and its result, so that nothing need be impersonated. */
export function canRunDirectly({ body: { root, events, finals, things } }: Recording): boolean {
  const isChanged = finals.some(([id]) => things[id].kind === 'scope');
  return root.how === 'call' && !root.followed && !isChanged && events.every(({ type }) => type !== 'call');
}

/** Calls a function of this process with a recording's arguments, and judges it as a replay is judged. */
export async function replayDirectly(
  recording: Recording,
  request: ReplayRequest,
  direct: Direct,
  comparator: Session['comparator'],
): Promise<ReplayResult> {
  const session = new Session(recording, request, () => {}, direct);
  session.comparator = comparator;
  let run = notRun();
  try {
    run = await runRoot(session);
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    session.ended = session.halted = true;
  } finally {
    removeCollectionGuards();
  }
  if (run.ending && !session.halted) direct.ended(run.ending);
  return session.quietly(() => judge(session, run));
}
