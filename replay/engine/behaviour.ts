import { createHash } from 'node:crypto';
import type { ReplayResult } from '../result.js';
import { outsideReplay } from './realm.js';
import type { Run } from './root-call.js';
import type { Session } from './session.js';

/**
 * Names what a run did in place of the recorded behaviour, so that a later run can be held to it. Gives undefined
 * where the run was stopped or the recording fell short, since the rest of what the code does is then unknown.
 */
export function behaviourOf(session: Session, { findings }: Run, result: ReplayResult): string | undefined {
  const { outcome, differences } = result;
  if (outcome === 'unfinished' || differences.some(({ kind }) => !/^(outcome|state|missing-call|order)$/.test(kind))) {
    return undefined;
  }
  const ordered = differences.filter(({ kind }) => kind === 'outcome' || kind === 'order').map(({ actual }) => actual);
  const calls = [...session.calls.consumed].sort((a, b) => a - b);
  const facts = [outcome, ordered, findings.map(({ message, actual }) => message + actual).sort(), calls];
  return outsideReplay(() => createHash('sha256').update(JSON.stringify(facts)).digest('hex').slice(0, 32));
}
