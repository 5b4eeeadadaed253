// The working tree has the real secrets where a dump's source has stand-ins. Replay needs the stand-ins in both.
import type { Source, Span } from '../recording.js';
import { isWithin, literalsOf, textBefore } from './literals.js';
import { isPlain } from './looks.js';
import { applyPatches } from './patches.js';
import { CODE, textsOf, withTexts } from './source-texts.js';

const CONTEXT = 80;
const LONGEST_SHAPE = 200;

/** A stand-in has a letter of the same case for each of the secret's letters, a digit for each digit, and its signs. */
function shapeOf(text: string): string {
  // An escape's digits and letters do not correspond.
  return text
    .replace(/\\\\|\\u[\dA-Fa-f]{4}|\\x[\dA-Fa-f]{2}|%[\dA-Fa-f]{2}/g, (sequence) => '%'.repeat(sequence.length))
    .replace(/[a-z]/g, 'a')
    .replace(/[A-Z]/g, 'A')
    .replace(/\d/g, '0')
    .replace(/[^\0-\x7f]/g, 'é');
}

/** Base64 has no shape to keep but its length. */
function placesLike(standIn: string, working: string, shape: string): { at: number; isSameShape: boolean }[] {
  const places = [];
  const wanted = shapeOf(standIn).slice(0, LONGEST_SHAPE);
  for (let at = shape.indexOf(wanted); at >= 0; at = shape.indexOf(wanted, at + 1)) {
    places.push({ at, isSameShape: true });
  }
  if (!/^[\w+/=-]+$/.test(standIn)) return places;
  for (const { 0: run, index } of working.matchAll(/[\w+/=-]{4,}/g)) {
    for (let i = 0; i + standIn.length <= run.length && i < CONTEXT; i++)
      places.push({ at: index + i, isSameShape: false });
  }
  return places;
}

/** How many characters agree, layout and the kind of quotes aside. */
function agreement(a: string, b: string, fromEnd: boolean): number {
  const [first, second] = [a, b].map((text) => [...text.replace(/\s/g, '').replace(/["`]/g, "'")]);
  if (fromEnd) for (const characters of [first, second]) characters.reverse();
  const count = first.findIndex((character, i) => character !== second[i]);
  return count < 0 ? first.length : count;
}

/** Finds the real text of one span in a file that has been edited since. */
function secretOf(
  [start, end]: Span,
  recorded: string,
  working: string,
  shape: string,
  taken: Map<string, string>,
): string | undefined {
  const standIn = recorded.slice(start, end);
  const kindOf = (character = ''): string => (/["'`]/.test(character) ? "'" : character);
  let best: { text: string; score: number } | undefined;
  for (const { at, isSameShape } of placesLike(standIn, working, shape)) {
    const after = at + standIn.length;
    if (kindOf(working[at - 1]) !== kindOf(recorded[start - 1]) || kindOf(working[after]) !== kindOf(recorded[end]))
      continue;
    const text = working.slice(at, after);
    if ((taken.get(text) ?? standIn) !== standIn) continue;
    const left = agreement(textBefore(recorded, start, CONTEXT), textBefore(working, at, CONTEXT), true);
    const right = agreement(recorded.slice(end, end + CONTEXT), working.slice(after, after + CONTEXT), false);
    // The less its shape says, the more its surroundings must.
    const isLikely = isSameShape
      ? !isPlain(standIn) || left + right >= 6
      : left >= 8 && /[a-z]\d?[A-Z]|^[\da-f]+$/.test(text);
    // Its name, which comes before it, says more than what follows.
    const score = (left + (isSameShape ? CONTEXT : 0)) * CONTEXT + right;
    // Every copy of a secret was masked, so what the recorded text still has is none.
    if (isLikely && score > (best?.score ?? -1) && !recorded.includes(text)) best = { text, score };
  }
  return best?.text;
}

function alignText(working: string, recorded: string, spans: Span[], isCode: boolean): string {
  const patches = spans.map(([start, end]) => ({ at: start, text: recorded.slice(start, end) }));
  if (working.length === recorded.length && applyPatches(working, patches) === recorded) return recorded;

  const shape = shapeOf(working);
  const literals = literalsOf(working);
  const standIns = new Map<string, string>();
  for (const span of spans) {
    const secret = secretOf(span, recorded, working, shape, standIns);
    if (secret !== undefined) standIns.set(secret, recorded.slice(...span));
  }
  const found = [];
  for (const [secret, text] of standIns) {
    for (let at = working.indexOf(secret); at >= 0; at = working.indexOf(secret, at + secret.length)) {
      if (!isCode || isWithin(literals, at, at + secret.length)) found.push({ at, text });
    }
  }
  return applyPatches(working, found);
}

/** The working source, with the recorded source's stand-ins where it has the secrets that they stand for. */
export function alignSource(working: Source, recorded: Source): Source {
  if (!recorded.masked) return working;
  const [now, then] = [textsOf(working), textsOf(recorded)];
  const aligned = new Map<string, string>();
  for (const [name, spans] of Object.entries(recorded.masked)) {
    const [after, before] = [now.get(name), then.get(name)];
    if (after === undefined || before === undefined) continue;
    const text = alignText(after, before, spans, name === CODE);
    if (text !== after) aligned.set(name, text);
  }
  return aligned.size === 0 ? working : withTexts(working, aligned);
}
