import { hasFailed } from '../../recording/failure.js';
import type { Arising, Moment } from '../../replay/engine/looking/cause.js';
import { type Batch, Replayer } from '../../replay/process/replayer.js';
import type { ReplayResult } from '../../replay/result.js';
import { warn } from '../terminal/output.js';
import { inertLine } from '../terminal/text.js';

const INSTEAD = 'so the debugger will pause at the first statement';

function whyNot(result: ReplayResult | undefined): string {
  if (result?.failure === 'gone') return 'the recorded failure no longer arises';
  if (result?.status === 'same') return 'no error arises in own code in this recording';
  return result?.outcome === 'unfinished'
    ? 'the replay stops before the cause arises'
    : 'the recorded cause no longer arises';
}

/**
 * Replays the batch's one recording in a process of its own, to learn when its cause arises. An error that is thrown
 * and caught looks like the cause until the call has ended. Says what it found.
 */
export async function findMoment(
  batch: Batch,
  timeoutMs: number | undefined,
  signal: AbortSignal,
): Promise<Moment | undefined> {
  let arising: Arising | undefined;
  let result: ReplayResult | undefined;
  const replayer = new Replayer({ print() {}, timeoutMs });
  const onArising = (found: Arising): void => {
    arising = found;
  };
  const onResult = (_: unknown, given: ReplayResult): void => {
    result = given;
  };
  // The code is compiled as for the debugger, so that its positions are the same.
  const request = { ...batch.request, debug: 'attach' as const };
  await replayer.run({ ...batch, request, onArising, onResult }, signal).finally(() => replayer.close());
  if (signal.aborted) return undefined;
  const failed = hasFailed(batch.entries[0].summary);
  if (!arising || result?.failure === 'gone') {
    warn(`${failed ? whyNot(result) : 'the recorded call did not fail'}, ${INSTEAD}`);
    return undefined;
  }
  const { moment, text, isRecorded } = arising;
  const place = moment.where ? `, at ${moment.where.file}:${moment.where.line}` : '';
  const preface = isRecorded
    ? ''
    : `${failed ? 'the recorded cause no longer arises' : 'the recorded call did not fail'}: `;
  warn(inertLine(`${preface}the debugger will pause where ${text} arises${place}`));
  return moment;
}
