// What must be alike. A fault is `{ stage, kind, detail }`, and shrinking keeps its stage and kind.
import { checkout } from '../support/project.mjs';
import { isLostName, isNearbyLine, isReworded, isToleratedCause, STANDING_IN } from './limits.mjs';

const isOurs = (frame) => frame.includes(checkout);
const isProgram = (frame) => /main\.[cm]js/.test(frame);
const partsOf = ({ stack }) => String(stack).split('\n    at ');
/** Columns move. */
const placeOf = (frame) => frame.replace(/[^ (]*main\.[cm]js:(\d+):\d+/g, 'line $1');
const lineOf = (place) => Number(/line (\d+)/.exec(place)[1]);
const nameOf = (place) => place.replace(/line \d+/, '');

function compareStacks(bare, other, source) {
  const [before, after] = [bare, other].map((entry) => partsOf(entry).slice(1).filter(isProgram).map(placeOf));
  const detail = `${bare.error}\nbare:  ${before.join(' < ')}\nother: ${after.join(' < ')}`;
  const renamed = (name, i) => name !== nameOf(after[i]) && !isLostName(name, nameOf(after[i]));
  if (before.length !== after.length || before.map(nameOf).some(renamed)) return ['stack names', detail];
  const moved = (place, i) => place !== after[i] && !isNearbyLine(lineOf(place), lineOf(after[i]), source);
  if (before.some(moved)) return ['stack lines', detail];

  const frames = partsOf(other).slice(1).map(placeOf);
  const runs = frames
    .map((frame) => (isOurs(frame) ? frame : '\n'))
    .join('')
    .split(/\n+/)
    .filter(Boolean);
  const thrownByUs = isOurs(frames.find((frame) => !frame.includes('<anonymous>')) ?? '');
  if (!thrownByUs && runs.every((run) => STANDING_IN.test(run))) return undefined;
  return [
    thrownByUs ? 'thrown by a frame of ours' : 'frame of ours',
    `${bare.error}\n${frames.slice(0, 6).join('\n')}`,
  ];
}

function compareEntries(bare, other, source) {
  if (other?.crashed) return ['crash', other.crashed];
  const both = (show) => `bare:  ${show(bare)}\nother: ${show(other)}`;
  if (bare?.error && other?.error && bare.error !== other.error) return ['message', both(({ error }) => error)];
  const facts = (entry) => JSON.stringify({ ...entry, stack: undefined, tick: undefined });
  if (facts(bare) !== facts(other)) return ['behaviour', both(facts)];
  if (bare.tick !== other.tick) return ['microtask order', both((entry) => `${facts(entry)} on turn ${entry.tick}`)];
  if (bare.stack === undefined) return undefined;
  const heading = (entry) => partsOf(entry)[0];
  return heading(bare) === heading(other) ? compareStacks(bare, other, source) : ['stack heading', both(heading)];
}

/** Gives a fault, or `{ reworded: true }` where a known limit changed a message, and so all that follows from it. */
export function compareRuns(stage, bare, other, source) {
  for (let i = 0; i < Math.max(bare.length, other.length); i++) {
    const [before, after] = [bare[i], other[i]].map((entry) => entry?.error ?? entry?.text ?? '');
    if (before !== after && isReworded(before, after, source)) return { reworded: true };
    const [kind, detail] = compareEntries(bare[i], other[i], source) ?? [];
    if (kind) return { fault: { stage, kind, detail } };
  }
  return {};
}

export function compareReplay(log, results, source) {
  const fault = (kind, detail) => ({ stage: 'replay', kind, detail });
  const calls = log.filter(({ outcome }) => outcome);
  if (results.length !== calls.length) return fault('count', `${results.length} recordings of ${calls.length} calls`);
  for (const [i, { status, differences, outcome, value, error }] of results.entries()) {
    const [first] = differences;
    if (status === 'incomplete' && isToleratedCause(first, source)) continue;
    if (status !== 'same')
      return fault(`${status}, ${first.kind}`, `call ${i + 1}: ${JSON.stringify({ ...first, before: undefined })}`);
    const text = outcome === 'threw' ? error.message : value;
    if (outcome !== calls[i].outcome || (calls[i].text !== undefined && text !== calls[i].text)) {
      return fault('false same', `recorded: ${JSON.stringify(calls[i])}\nreplayed: ${outcome} ${JSON.stringify(text)}`);
    }
  }
  return undefined;
}
