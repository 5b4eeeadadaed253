import type { Listed } from '../../recording/store/store.js';
import { answersIn, digestIn } from '../behaviour-text.js';
import type { ReplayResult } from '../result.js';

/** A result as `verify` counts it: against the accepted behaviour, where there is one. It needs an `exact` replay. */
export function againstAccepted({ notes }: Listed, result: ReplayResult): ReplayResult {
  if (notes?.accepted === undefined) return result;
  if (digestIn(result.behaviour) === digestIn(notes.accepted)) return { ...result, status: 'same', differences: [] };
  if (result.status !== 'same') {
    return {
      ...result,
      notes: [...result.notes, 'It differs from the accepted behaviour too. This shows the recorded one.'],
    };
  }
  const message = 'It behaves as it was recorded again, though another behaviour has been accepted since.';
  return { ...result, status: 'different', differences: [{ kind: 'outcome', message, before: [] }] };
}

/** By the id of each recording: the answers that were accepted with it. */
export function keptAnswersOf(entries: Listed[]): Record<string, string> {
  const pairs = entries.map(({ summary, notes }) => [summary.id, answersIn(notes?.accepted)]);
  return Object.fromEntries(pairs.filter(([, answers]) => answers !== undefined));
}

/** What to note so that a result passes from now on. Gives undefined where it cannot be accepted. */
export function acceptance(result: ReplayResult): { accepted: string | undefined } | undefined {
  return result.status === 'same' || result.behaviour ? { accepted: result.behaviour } : undefined;
}
