import { createHash } from 'node:crypto';
import { behaviourText } from '../behaviour-text.js';
import type { ReplayResult } from '../result.js';
import { outsideReplay } from './realm.js';
import type { Run } from './root-call.js';
import type { Session } from './session.js';

/**
 * Names what a run did in place of the recorded behaviour, so that a later run can be held to it. Gives undefined
 * where the run was stopped or the recording fell short, since the rest of what the code does is then unknown.
 */
export function behaviourOf(session: Session, { findings }: Run, result: ReplayResult): string | undefined {
  const { outcome, differences, answersFile } = result;
  const { listed, answers } = session.assumptions;
  const isCutShort = differences.some(({ kind }) => /^(exit|timeout|source|unrecorded)$/.test(kind));
  if (outcome === 'unfinished' || session.halted || answersFile || isCutShort) return undefined;
  const actualOf = (kinds: RegExp): unknown[] =>
    differences.filter(({ kind }) => kinds.test(kind)).map(({ actual }) => actual);
  const calls = [...session.calls.consumed].sort((a, b) => a - b);
  const facts = [
    outcome,
    actualOf(/^(outcome|order)$/),
    findings.map(({ message, actual }) => message + actual).sort(),
    calls,
  ];
  // A digest that the first release stored has none of these. How a package computes is no part of the behaviour.
  const asked = listed
    .filter(({ kind }) => kind === 'call' || kind === 'answer')
    .map(({ text, whole }) => whole ?? text);
  const more = [...asked, ...actualOf(/^callback$/)];
  const text = JSON.stringify(more.length > 0 ? [...facts, more, result.failure] : facts);
  return behaviourText(
    outsideReplay(() => createHash('sha256').update(text).digest('hex').slice(0, 32)),
    answers.given,
  );
}
