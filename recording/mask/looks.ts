// What a value looks like. Masking an ordinary value changes what the code does with it, so a name is not enough.
import { wordsOf } from './names.js';

export const SHORTEST_SECRET = 3;

/** Settings, placeholders and factory passwords. They protect nothing, and code knows them by their spelling. */
const EVERYDAY = new Set(
  `true false null undefined none yes off auto default empty unknown enabled disabled required optional invalid missing
  valid weak medium strong short wrong incorrect mismatch expired error failed success string number boolean object text
  hidden redacted masked filtered removed include omit same-origin basic bearer digest authorization cookie token secret
  password user username admin root guest test postgres mysql redis mongo localhost development production
  name message stack cause value done next then catch finally size prototype tojson base64 base64url sha256 sha512 utf8
  utf-8 latin1 hex`.split(/\s+/),
);

/** `$1`, `:password`, `${KEY}`, `{{key}}`, `<your key>`, `[hidden]`, `%s`, `xxxx`. */
const PLACEHOLDER = /^(?:\$\d{1,2}|[:@][a-z_]+|\$[A-Z_]+|\$?\{\{?[\w. ]+\}?\}|<[a-z _-]+>|\[[a-z ]+\]|%[sdj]|(.)\1*)$/i;
const MESSAGE =
  /(?:^| )(?:must|should|cannot|can't|is (?:required|too|not|invalid|missing|incorrect|wrong)|too (?:short|long|weak|common)|at least|(?:do|does) not|please|invalid|incorrect|required|characters|enter your)(?:$|[ .,!])|^(?:\w+ ){1,3}password\??$/i;
const PATH = /^(?:\.{0,2}|~)(?:\/[a-z.:][a-z_.:-]*\d?)+\/?$/;

/** Whether the value only repeats its name, as in `{ RESET_PASSWORD: 'reset-password' }`, or names a variable. */
function isName(text: string, name: string): boolean {
  if (!/^[a-z_. -]{3,60}$/i.test(text)) return false;
  const known = `x ${wordsOf(name)}`.split(' ');
  const words = wordsOf(text).split(' ');
  return words.every((word) => known.includes(word)) || /^[A-Z_]+_(?:PASSWORD|SECRET|TOKEN|KEY)$/.test(text);
}

export function isEveryday(text: string, name: string): boolean {
  if (text.length > 200) return false;
  if (EVERYDAY.has(text.toLowerCase()) || text in Array.prototype || PATH.test(text)) return true;
  // A PIN of 0000 is a PIN all the same.
  if (PLACEHOLDER.test(text) && !/^\d+$/.test(text)) return true;
  return (text.includes(' ') && MESSAGE.test(text)) || isName(text, name);
}

/** Short, or one word, or a small number: the same text may well turn up by chance. */
export function isPlain(text: string): boolean {
  return text.length < 6 || /^(?:[A-Z]?[a-z]{1,14}|[A-Z]{1,14}|\d{1,11})$/.test(text);
}

export function isMixed(text: string): boolean {
  return /\d/.test(text) && /[a-z]/i.test(text);
}

/** Numbers, dates, and identifiers such as `lineItem2` and `LEFT_PAREN`. */
const LEXEME =
  /^(?:[-+]?[\d_]{0,15}(?:\.\d+)?(?:e[-+]?\d{1,3})?|0x[\da-f]{1,8}|\d{4}-\d\d-\d\d[\d:.TZ+-]*|[A-Z_]+\d?|[a-z_.]+\d{0,2}|[a-z]*(?:[A-Z][a-z]{2,})+\d{0,2})$/;

/** Made by a machine, or made up to pass for that. */
export function looksRandom(text: string): boolean {
  if (text.length < 8 || !/^[\w.~+/=:|%$!@#*-]+$/.test(text)) return false;
  if (text.length > 64) return true;
  if (/^[a-z]{20,}$|^[a-z]{2,5}_[a-z_]*[a-z]{16}/i.test(text) && !/^[a-z]*(?:[A-Z][a-z]{2,})+$/.test(text)) return true;
  if (/^(?:tok|sk|pk|sess|pat)[_-].{7}|^(?=.{10})[a-z_]*secret/.test(text)) return true;
  if (LEXEME.test(text)) return false;
  return isMixed(text) || (text.length >= 16 && /[a-z\d]{4}/i.test(text)) || /secret|token/i.test(text);
}

export function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (let i = 0; i < digits.length; i++) {
    const digit = (digits.charCodeAt(digits.length - 1 - i) - 48) << (i % 2);
    sum += digit > 9 ? digit - 9 : digit;
  }
  return sum % 10 === 0;
}

/** One number in ten passes Luhn's check, so the issuer's prefix and length must fit too. No timestamp does. */
const ISSUERS = /^(?:(?:4\d|5[1-5]|2[2-7]|35|6[0245])\d{14}|3[47]\d{13}|3[068]\d{12})$/;

export function isCardNumber(digits: string): boolean {
  return ISSUERS.test(digits) && passesLuhn(digits);
}
