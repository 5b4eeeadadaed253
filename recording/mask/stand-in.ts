// Makes the text that stands in for a secret: as long, with a letter for each letter and a digit for each digit.
import { isMixed, passesLuhn } from './looks.js';

const DIGITS = '0123456789';
const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const BASE64 = `${LETTERS.toUpperCase()}${LETTERS}${DIGITS}`;

/** Issuers' prefixes. They say what kind of key it is, and code tests for them. */
export const KEY_PREFIX =
  '[sr]k_(?:live|test)_|whsec_|sk-(?:proj-|ant-[a-z]+\\d*-)?|gh[pousr]_|github_pat_|glpat-|xox[abeprs]-|xapp-|npm_|pypi-|hf_|shp(?:at|ss)_|dop_v1_|SG\\.|ya29\\.|GOCSPX-|AIza|A[KS]IA';
const KNOWN_START = new RegExp(
  `^(?:${KEY_PREFIX}|\\$2[abxy]\\$\\d\\d\\$|\\$argon2\\w+\\$v=\\d+\\$[\\w=,]+\\$)(?=.{6})`,
);
/** `tok_`, `acme_live_` or a signed cookie's `s:`, before a long random part. */
const LIKELY_START = /^(?:[a-z]{1,8}_|[a-z]{1,4}[:-])(?:(?:live|test|prod)[_-])?(?=([\dA-Za-z]{8,}))/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const CATEGORIES = [/\p{Lu}/u, /\p{Ll}/u, /\p{Lo}/u, /\p{Nd}/u, /\p{So}/u];

export function prefixLength(secret: string): number {
  const known = KNOWN_START.exec(secret);
  if (known) return known[0].length;
  const likely = LIKELY_START.exec(secret);
  return likely && isMixed(likely[1]) ? likely[0].length : 0;
}

const kinByCharacter = new Map<string, string[]>();

/** How a change of case changes a character's size. `ß` becomes `SS`, and `µ` does not come back as it was. */
function casing(character: string): string {
  const cases = [character.toUpperCase(), character.toLowerCase()];
  const isBack = cases[0].toLowerCase() === cases[1] && cases[1].toUpperCase() === cases[0];
  return `${cases.map((each) => [each.length, Buffer.byteLength(each)])} ${isBack}`;
}

/**
 * The characters of the same kind nearby. Within a block of 128, all take as many bytes. They change case alike, so
 * that a copy of the secret in another case has a stand-in of its own length.
 */
function kinOf(character: string): string[] {
  let kin = kinByCharacter.get(character);
  if (!kin) {
    const category = CATEGORIES.find((each) => each.test(character));
    const first = (character.codePointAt(0) as number) & ~127;
    const block = Array.from({ length: 128 }, (_, i) => String.fromCodePoint(first + i));
    const own = casing(character);
    kin = category ? block.filter((each) => category.test(each) && casing(each) === own) : [character];
    if (kinByCharacter.size < 1000) kinByCharacter.set(character, kin);
  }
  return kin;
}

/** Keeps the first six and the last four digits, as a receipt may, and Luhn's check. */
function cardLike(secret: string, noise: Buffer): string {
  const middle = Array.from(noise.subarray(0, secret.length - 11), (byte) => byte % 10).join('');
  return [...DIGITS].map((digit) => secret.slice(0, 6) + middle + digit + secret.slice(-4)).find(passesLuhn) as string;
}

/** The last character of base64 has bits to spare. Where they were 0 they stay so, or decoding would lose them. */
function withCleanEnd(standIn: string, secret: string, byte: number): string {
  const end = /^([\w+/-]{16,})={0,2}$/.exec(secret)?.[1].length ?? 0;
  const step = [1, 1, 16, 4][end % 4];
  const place = BASE64.indexOf(secret[end - 1]);
  if (step === 1 || place % step !== 0) return standIn;
  const kind = place < 26 ? /[A-Z]/ : place < 52 ? /[a-z]/ : /\d/;
  const choices = [...BASE64].filter((each, i) => i % step === 0 && kind.test(each));
  return standIn.slice(0, end - 1) + choices[byte % choices.length] + standIn.slice(end);
}

function textLike(secret: string, noise: Buffer, keep: number): string {
  const rest = secret.slice(keep);
  const isHex = /^[\da-f-]{8,}$/i.test(rest);
  const letters = isHex ? 6 : 26;
  const digits = /^[A-Z2-7]{16,}=*$/.test(rest) && !isHex ? '234567' : DIGITS;
  const isUuid = rest.length === 36 && UUID.test(rest);
  const hasOnlySigns = !/[\p{L}\p{N}\p{So}]/u.test(rest);
  let standIn = secret.slice(0, keep);
  let i = 0;
  for (const character of rest) {
    const code = character.charCodeAt(0);
    const byte = noise[i];
    // A UUID keeps its version and variant, and a number its size.
    if (isUuid && (i === 14 || i === 19)) standIn += character;
    else if (i === 0 && /^[1-9]\d*$/.test(rest)) standIn += 1 + (byte % 9);
    else if (code >= 48 && code <= 57) standIn += digits[byte % digits.length];
    else if (code >= 97 && code <= 122) standIn += LETTERS[byte % letters];
    else if (code >= 65 && code <= 90) standIn += BASE64[byte % letters];
    else if (code > 127) standIn += kinOf(character)[byte % kinOf(character).length];
    else standIn += hasOnlySigns && !/[\s"'`\\/]/.test(character) ? '!#+^~'[byte % 5] : character;
    i++;
  }
  return isHex ? standIn : withCleanEnd(standIn, secret, noise[i]);
}

/** Its key is random and is never stored, so a stand-in can be neither reversed nor used to test a guess. */
export class StandIns {
  readonly #crypto = require('node:crypto') as typeof import('node:crypto');
  readonly #key = this.#crypto.randomBytes(32).toString('hex');

  /** Each `round` gives another. The first `keep` characters stay. */
  make(secret: string, round: number, keep: number = prefixLength(secret)): string {
    const isCard = /^\d{13,19}$/.test(secret) && passesLuhn(secret);
    // Secrets that differ only in case get stand-ins that do, so that code may fold it.
    const noise = this.#crypto
      .createHash('shake256', { outputLength: secret.length + 1 })
      .update(`${this.#key}${round}:${secret.toLowerCase()}`)
      .digest();
    return isCard ? cardLike(secret, noise) : textLike(secret, noise, keep);
  }
}
