// Turns the places where needles were found into changes of a text. No change alters its length.
import { isMixed } from './looks.js';
import type { Hit } from './needles.js';
import type { Secret } from './secret.js';

export interface Patch {
  at: number;
  text: string;
  secret: Secret;
}

const isAlphanumeric = (character: string | undefined): boolean => /[\p{L}\p{N}]/u.test(character ?? '');

function isWord(text: string, start: number, end: number): boolean {
  const before = text.slice(Math.max(0, start - 3), start);
  const isEscape = /%[\dA-F]{2}$|\\[nrt]$/.test(before);
  if ((isAlphanumeric(text[start - 1]) && !isEscape) || isAlphanumeric(text[end])) return false;
  // Part of a decimal, an address, a date or a time.
  const isDigits = /\d/.test(text[start]);
  if (isDigits && (/\d[.-]$/.test(before) || /^[.-]\d/.test(text.slice(end, end + 2)))) return false;
  // The paths and line numbers of a stack.
  return !/\n {4}at [^\n]*$/.test(text.slice(Math.max(0, start - 300), start));
}

/** The characters at either end also hold bits of what is next to the secret, so its groups are encoded anew. */
function base64Patch(text: string, { at, needle: { secret, offset } }: Hit): Patch | undefined {
  const start = at - Math.ceil((offset * 4) / 3);
  const standIn = Buffer.from(secret.standIn);
  const length = Math.ceil((offset + standIn.length) / 3) * 4;
  const found = start < 0 ? '' : (/^[\w+/-]*/.exec(text.slice(start, start + length)) as string[])[0];
  const bytes = Buffer.from(found, 'base64');
  if (bytes.toString('utf8', offset, offset + standIn.length) !== secret.text) return undefined;
  standIn.copy(bytes, offset);
  return {
    at: start,
    text: bytes.toString(/[_-]/.test(found) ? 'base64url' : 'base64').slice(0, found.length),
    secret,
  };
}

/** `sk_live_4eC39…` or `****55d2`: as much of the secret's beginning or end as stands here. */
function fragmentPatch(text: string, { at, needle: { kind, text: found, secret } }: Hit): Patch | undefined {
  let [start, end] = [at, at + found.length];
  const shift = kind === 'head' ? -start : secret.text.length - end;
  if (kind === 'head') while (end < text.length && text[end] === secret.text[end + shift]) end++;
  else while (start > 0 && text[start - 1] === secret.text[start - 1 + shift]) start--;
  if (isAlphanumeric(text[start - 1]) || isAlphanumeric(text[end])) return undefined;
  const fragment = text.slice(start, end);
  const beside = kind === 'head' ? text.slice(end, end + 3) : text.slice(Math.max(0, start - 3), start);
  const isElided = /[*…•]|\.\.\./.test(beside);
  if (!isElided && !(isMixed(fragment) && (fragment.length >= 8 || fragment === text))) return undefined;
  return { at: start, text: secret.standIn.slice(start + shift, end + shift), secret };
}

function wholePatch(text: string, hit: Hit): Patch | undefined {
  const { at, needle } = hit;
  if (needle.kind === 'base64') return base64Patch(text, hit);
  if (needle.kind === 'word' && !isWord(text, at, at + needle.text.length)) return undefined;
  return { at, text: needle.standIn, secret: needle.secret };
}

const isFragment = ({ needle: { kind } }: Hit): boolean => kind === 'head' || kind === 'tail';

/** Fragments count only where `allows` is given and agrees, and where no whole copy is. */
export function patchesFor(text: string, hits: Hit[], allows?: (fragment: string, of: Secret) => boolean): Patch[] {
  const patches: Patch[] = [];
  for (const hit of hits) {
    const patch = isFragment(hit) ? undefined : wholePatch(text, hit);
    if (patch) patches.push(patch);
  }
  if (!allows || patches.some((patch) => patch.text.length === text.length)) return patches;
  const fragments = hits.filter(isFragment);
  const covered = new Uint8Array(fragments.length > 0 ? text.length : 0);
  for (const { at, text: standIn } of patches) covered.fill(1, at, at + standIn.length);
  for (const hit of fragments) {
    const patch = covered[hit.at] ? undefined : fragmentPatch(text, hit);
    if (patch && allows(text.slice(patch.at, patch.at + patch.text.length), patch.secret)) patches.push(patch);
  }
  return patches;
}

/** Shorter patches go over longer ones: a secret within another then still stands within it. */
export function applyPatches(text: string, patches: Pick<Patch, 'at' | 'text'>[]): string {
  if (patches.length === 0) return text;
  if (patches.length === 1) {
    const [{ at, text: standIn }] = patches;
    return text.slice(0, at) + standIn + text.slice(at + standIn.length);
  }
  const units = Buffer.from(text, 'utf16le');
  for (const patch of patches.toSorted((a, b) => b.text.length - a.text.length)) {
    units.write(patch.text, patch.at * 2, 'utf16le');
  }
  return units.toString('utf16le');
}
