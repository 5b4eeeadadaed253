// A shadow: `old` runs and is recorded, and `new` replays against that recording, so that it touches nothing.
import { reasonOf } from '../../agent/log.js';
import { running } from '../../agent/running.js';
import type { Recording } from '../../recording/recording.js';
import type { ReplayResult } from '../../replay/result.js';
import type { SeamCall } from '../call.js';
import type { Outcome } from '../errors.js';
import { log } from '../log.js';
import type { Mismatch } from '../mismatch.js';
import type { AnyFunction } from '../options.js';
import { after, type Eventual } from '../outcome.js';
import { judgedByUser, replayedOutcome, requestFor } from '../replaying.js';
import { Take } from '../take.js';
import { keep } from '../workplace.js';
import { replayInThread, waitForReplays } from './queue.js';

type Found = Omit<Mismatch, 'seam' | 'args'> | undefined;

function judge(call: SeamCall, old: Outcome, recording: Recording, replayed: ReplayResult): Found {
  const { settings } = call;
  const result = judgedByUser(replayed, settings);
  const [first] = result.differences;
  if (result.changedFiles.length > 0 || result.status === 'incomplete' || first?.kind === 'source') {
    const why =
      result.changedFiles.length > 0 ? `${result.changedFiles[0]} has changed since it was loaded` : first.message;
    call.warn(`its shadow could not be judged: ${why}`);
    return undefined;
  }
  const fresh = replayedOutcome(result);
  if (fresh) call.tell('new', fresh);
  if (result.status === 'same') {
    log(settings, 'debug', `the shadow of the seam ${call.id} agreed`);
    return undefined;
  }
  recording.summary.mismatch = first.message;
  const id = keep(recording, settings) ? recording.summary.id : undefined;
  const newText = fresh ? undefined : 'was stopped there';
  return { old, new: fresh ?? { threw: false, value: undefined }, newText, reason: first.message, recording: id };
}

export function shadow(call: SeamCall): Eventual<Outcome> {
  const { settings, functions } = call;
  const recorder = running()?.agent?.recorder;
  const subject = recorder?.placeOf(functions.old) && recorder.placeOf(functions.new as AnyFunction);
  if (!subject) {
    const need = recorder
      ? 'both functions to be own code, and neither a bound one'
      : 'the preload: run node --import seam-agent, with a rule file such as { "rules": [] }';
    call.warn(`only old is called, because shadow needs ${need}`);
    return call.run('old', call.arguments());
  }
  const take = new Take(call.id, settings);
  const ended = call.run('old', call.arguments(), take);
  return after(ended, (old) => {
    let isAwaited = false;
    let decided: (found: Found) => void = (found) => found && call.mismatch(found, false);
    take.whenRecorded((recording) => {
      isAwaited = replayInThread({ recording, request: requestFor(settings, subject) }, (result) => {
        let found: Found;
        try {
          found = judge(call, old, recording, result);
        } catch (error) {
          call.warn(`its shadow could not be judged: ${reasonOf(error)}`);
        }
        decided(found);
      });
      if (!isAwaited) call.warn('some calls have no shadow, because they come faster than their replays');
    });
    if (!isAwaited || !call.raises) return old;
    const raise = (found: Found): Outcome => {
      if (found) call.mismatch(found, true);
      return old;
    };
    if (ended instanceof Promise) {
      return new Promise<Found>((resolve) => {
        decided = resolve;
      }).then(raise);
    }
    let verdict: Found;
    decided = (found) => {
      verdict = found;
    };
    waitForReplays();
    return raise(verdict);
  });
}
