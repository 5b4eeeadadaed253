// What the recorded code made itself, replay makes again. A stand-in for it would be a difference, and would hide
// nothing from someone who can replay. So what is masked is what it was made from.
import type { Finding } from './finder.js';
import { looksRandom } from './looks.js';
import type { Masking } from './masking.js';
import { patchesFor } from './patches.js';
import type { Secrets } from './secrets.js';

/** `sess_${id}` and `${id}.${signature}` have parts that may have come from outside. */
function partsOf({ text, label }: Finding): Finding[] {
  const parts = [text.replace(/^[a-z]+[_:.-]/i, ''), ...text.split(/[.:|]/), ...text.split(/[^\dA-Za-z]/)];
  return [...new Set(parts)]
    .filter((part) => part !== text && looksRandom(part))
    .map((part) => ({ text: part, label }));
}

/** Of the findings in what the call gave out, those to mask. `trial` is an empty set to work in. */
export function worthMasking(findings: Finding[], inputs: string[], masking: Masking, trial: Secrets): Finding[] {
  const parts = findings.map(partsOf);
  for (const finding of [...findings, ...parts.flat()]) trial.add(finding);
  const given = new Set<string>();
  for (const text of inputs) {
    const hits = trial.needles.search(text);
    // One part of a secret does not show that the whole came in.
    const wholes = hits?.filter(({ needle }) => !isPartOf(needle.text, needle.secret.text));
    for (const { secret } of wholes ? patchesFor(text, wholes) : []) given.add(secret.text);
  }
  const cameIn = ({ text }: Finding): boolean => given.has(text) || masking.standsInSource(text);

  return findings.flatMap((finding, i) => {
    const { text, level, label, isNumber } = finding;
    if (cameIn(finding) || isNumber) return [finding];
    if (masking.touches(text)) return [];
    const origins = parts[i].filter(({ text: part }) => given.has(part));
    if (origins.length > 0) return origins;
    // Nothing shows where it came from. It may be a secret that the code unpacked or put together.
    const isSession = /cookie/.test(label) && (level === 'password' || looksRandom(text));
    const isGrave =
      isSession || level === 'asked' || level === 'digits' || level === undefined || /pass|pw|secret|key/i.test(label);
    return isGrave && (level === 'asked' || !text.includes(' ')) ? [finding] : [];
  });
}

function isPartOf(part: string, whole: string): boolean {
  return part.length < whole.length && whole.includes(part);
}
