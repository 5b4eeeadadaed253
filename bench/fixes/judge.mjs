// Holds a subject's replays to what its bare runs did.
import { isDeepStrictEqual } from 'node:util';

/** What the replayed code did that the recorded code had not, as the report words it. */
function newActs({ assumed = [], differences = [] }) {
  return [...assumed.map(({ text }) => text), ...differences.map(({ actual }) => actual)].join('\n');
}

/**
 * `right`, `wrong`, or `unseen` where the report does not tell.
 * A response's body and a callback's arguments are no field of the report, so the subject `shows` a part of them.
 */
function resultOf({ requests, shows }, truth, replay) {
  if (replay.response?.status !== undefined && replay.response.status !== truth.status) return 'wrong';
  if (replay.outcome !== 'returned') return 'unseen';
  if (shows) return newActs(replay).includes(shows) ? 'right' : 'unseen';
  if (requests) return replay.response?.status === truth.status ? 'right' : 'unseen';
  if (isDeepStrictEqual(replay.value, truth.value)) return 'right';
  return replay.value === undefined ? 'unseen' : 'wrong';
}

function whyStopped({ differences = [], error }) {
  const stop = differences.findLast(({ kind }) => kind !== 'missing-call') ?? differences[0];
  return (stop ?? error)?.message ?? '';
}

function whyNot({ before, recorded, unchanged, fixed }, result) {
  if (recorded.failure !== before.failure) return `recording changed the app's ${before.failure}`;
  if (unchanged.status === 'different') return `unchanged code is different: ${whyStopped(unchanged)}`;
  if (unchanged.failure && unchanged.failure !== 'remains') return `on unchanged code: ${whyStopped(unchanged)}`;
  if (fixed.failure !== 'gone') return whyStopped(fixed) || 'no verdict';
  if (unchanged.failure !== 'remains') return 'no verdict on unchanged code';
  return result === 'right' ? undefined : `the new result is ${result}`;
}

export function judge(subject, runs) {
  if (!runs.recording) return { confirmed: false, falselyGone: [], why: 'nothing was recorded' };
  const result = resultOf(subject, runs.after, runs.fixed);
  const why = whyNot(runs, result);
  const buggy = Object.entries({ unchanged: runs.unchanged, ...runs.edited });
  const falselyGone = buggy.filter(([, { failure }]) => failure === 'gone').map(([name]) => name);
  return { confirmed: why === undefined && falselyGone.length === 0, falselyGone, result, why };
}
