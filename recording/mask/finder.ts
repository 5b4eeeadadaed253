import { groupedDigits, type Spelled } from './escapes.js';
import { findForms, takeBasic } from './forms.js';
import { isEveryday, isPlain, looksRandom, SHORTEST_SECRET } from './looks.js';
import type { Level, Names } from './names.js';
import { findPairs, takeCookies } from './pairs.js';

export interface Finding extends Spelled {
  label: string;
  level?: Level;
  /** How many characters at its start are no secret. */
  keep?: number;
  /** Only its digits say so, and a name that says otherwise wins. */
  isGuess?: true;
  isNumber?: true;
}

/** Values that hold their secrets in a form of their own: a JWT, a PEM key, a URL, JSON. */
const STRUCTURED = /^(?:eyJ[\w-]{6,}\.[\w-]{2,}\.[\w-]{3,}$|-----BEGIN |[a-z][a-z\d+]*:\/\/|\[?\{\s*")/;
const SCHEME = /^(bearer|basic|token|bot|api-?key|key|jwt|oauth|digest|negotiate|ntlm|hmac|aws4-[\w-]+)(?: +(.*))?$/is;
/** JSON within JSON, or a URL within a URL. */
const DEEPEST = 4;

/** Gathers the secrets in the texts that it is shown. */
export class Finder {
  readonly findings: Finding[] = [];
  #depth = 0;

  constructor(
    readonly names: Names,
    private readonly patterns: RegExp[],
  ) {}

  add(finding: Finding): void {
    if (finding.text.length >= SHORTEST_SECRET) this.findings.push(finding);
  }

  /** Any text, whatever it is kept under. */
  text(text: string): void {
    if (this.#depth >= DEEPEST) return;
    this.#depth++;
    findForms(text, this);
    findPairs(text, this);
    this.#depth--;
    for (const pattern of this.patterns) this.#match(pattern, text);
  }

  /** Text in which a name says nothing of what follows it. */
  forms(text: string): void {
    findForms(text, this);
    for (const pattern of this.patterns) this.#match(pattern, text);
  }

  /** A value that is kept under a secret's name. */
  value(spelled: Spelled, level: Level, name: string): void {
    const text = spelled.text.trim();
    if (text.length < SHORTEST_SECRET) return;
    const found = text === spelled.text ? spelled : { text };
    const scheme = level === 'asked' ? null : SCHEME.exec(text);
    if (scheme) this.#credentials(scheme[1], scheme[2] ?? '', level, name);
    else if (level === 'cookie' && /^[^\s=;]+=(?!=*$)/.test(text)) takeCookies(text, this);
    else if (level === 'digits') {
      if (/^\d[\d -]*\d$/.test(text)) this.add({ ...groupedDigits(text), label: name, level });
    } else if (level !== 'asked' && STRUCTURED.test(text)) {
      if (found.respell) this.text(text);
    } else if (qualifies(text, level, name)) this.add({ ...found, label: name, level });
  }

  number(value: number, level: Level, name: string): void {
    // A game's `secret` and a board's `pin` are numbers too.
    const least = level === 'asked' || /cv[vc]|code/i.test(name) ? 100 : 1000;
    const counts = level === 'digits' || level === 'asked' || (level === 'password' && /pass|pw/i.test(name));
    if (!counts || !Number.isSafeInteger(value) || value < least) return;
    this.add({ text: String(value), label: name, level, isNumber: true });
  }

  #credentials(scheme: string, rest: string, level: Level, name: string): void {
    if (/^basic$/i.test(scheme) && takeBasic(rest, this)) return;
    const parameters = /^\w+=[^=]/.test(rest) ? [...rest.matchAll(/(?<!\w)\w+="?([^\s",]+)/g)] : [];
    for (const [, text] of parameters) this.value({ text }, 'token', name);
    if (parameters.length === 0) this.value({ text: rest }, level, name);
  }

  /** A pattern's first group is the secret. Without one, it is the match, less the letters that the pattern spells. */
  #match(pattern: RegExp, text: string): void {
    if (text.search(pattern) < 0) return;
    const start = /^(?:\^|\\b)?([\w-]*)(?![?*+{])/.exec(pattern.source)?.[1] ?? '';
    for (const [whole, group] of text.matchAll(pattern)) {
      const keeps = group === undefined && whole.startsWith(start) && whole.length >= start.length + 4;
      const keep = keeps && !pattern.source.includes('|') ? start.length : 0;
      this.add({ text: group ?? whole, label: 'a match of redact.patterns', level: 'asked', keep });
    }
  }
}

function qualifies(text: string, level: Level, name: string): boolean {
  if (level === 'asked') return true;
  if (level === 'token' ? !looksRandom(text) : level !== 'password' && isPlain(text)) return false;
  return !isEveryday(text, name);
}
