// A secret, its stand-in, and the spellings in which a copy of it may turn up.
import { isMixed, isPlain } from './looks.js';
import { matchesOf } from './matches.js';

export interface Secret {
  text: string;
  standIn: string;
  /** What it was found as: a name, or a form such as `a card number`. */
  label: string;
  /** Copies count only as whole words, and not at all where the source has that word. */
  isPlain: boolean;
  needles: Needle[];
}

/** Text to look for. Its stand-in has the same length. */
export interface Needle {
  kind: /** Wherever it stands. */
    | 'copy'
    | 'word'
    /** The characters of base64 that depend on the secret alone. `offset` bytes of their group come before it. */
    | 'base64'
    /** Where a copy that was cut short begins or ends. */
    | 'head'
    | 'tail';
  text: string;
  standIn: string;
  secret: Secret;
  offset: number;
}

const LONGEST_ENCODED = 4096;
const FRAGMENT = 4;

type Encode = (text: string) => string;

const inBytes: Encode = (text) => Buffer.from(text).toString('latin1');
const inJson: Encode = (text) => JSON.stringify(text).slice(1, -1);
const ESCAPED: Encode[] = [
  inBytes,
  inJson,
  (text) => inJson(inJson(text)),
  (text) => text.replace(/['\\]/g, '\\$&'),
  (text) => text.replaceAll("'", "''"),
  (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;'),
  encodeURI,
  encodeURIComponent,
  (text) => encodeURIComponent(encodeURIComponent(text)),
  (text) => new URLSearchParams({ '': text }).toString().slice(1),
];

export function needleFor(secret: Secret, text: string, standIn: string): Needle {
  return { kind: secret.isPlain ? 'word' : 'copy', text, standIn, secret, offset: 0 };
}

function addBase64(secret: Secret, bytes: Buffer): void {
  const { needles } = secret;
  const padded = Buffer.allocUnsafe(bytes.length + 2).fill(0);
  bytes.copy(padded, 2);
  for (let offset = 0; offset < 3; offset++) {
    const whole = padded.toString('base64', 2 - offset);
    const text = whole.slice(Math.ceil((offset * 4) / 3), Math.floor(((offset + bytes.length) * 4) / 3));
    needles.push({ kind: 'base64', text, standIn: '', secret, offset });
    if (!/[+/]/.test(text)) continue;
    needles.push({ kind: 'base64', text: text.replaceAll('+', '-').replaceAll('/', '_'), standIn: '', secret, offset });
  }
}

export function describeSecret(text: string, standIn: string, label: string, prefix: number): Secret {
  const secret: Secret = { text, standIn, label, isPlain: isPlain(text), needles: [] };
  const { needles } = secret;
  const add = (found: string, masked: string): void => {
    if (found.length !== masked.length || found === masked || needles.some((each) => each.text === found)) return;
    needles.push(needleFor(secret, found, masked));
  };
  add(text, standIn);
  if (text.length > LONGEST_ENCODED || !text.isWellFormed()) return secret;
  if (/[^\w.-]/.test(text)) for (const encode of ESCAPED) add(encode(text), encode(standIn));
  if (text.length < 6) return secret;

  const bytes = Buffer.from(text);
  addBase64(secret, bytes);
  add(bytes.toString('hex'), Buffer.from(standIn).toString('hex'));
  add(Buffer.from(text, 'utf16le').toString('latin1'), Buffer.from(standIn, 'utf16le').toString('latin1'));
  if (secret.isPlain) return secret;

  add(text.toLowerCase(), standIn.toLowerCase());
  add(text.toUpperCase(), standIn.toUpperCase());
  // A key that is written in hex or base64 is also held as the bytes that these spell.
  const encoding = /^(?:[\da-f]{2}){6,}$/i.test(text) ? 'hex' : /^[\w+/-]{11,}={0,2}$/.test(text) && 'base64';
  if (encoding) {
    const [found, masked] = [Buffer.from(text, encoding), Buffer.from(standIn, encoding)];
    const others: BufferEncoding[] = encoding === 'hex' ? ['latin1', 'base64', 'base64url'] : ['latin1'];
    for (const other of others) add(found.toString(other), masked.toString(other));
  }
  for (const { 0: part, index } of matchesOf(/[\dA-Za-z]{12,}/g, text)) {
    if (isMixed(part)) add(part, standIn.slice(index, index + part.length));
  }
  if (text.length >= prefix + 2 * FRAGMENT) {
    needles.push({ kind: 'head', text: text.slice(0, prefix + FRAGMENT), standIn: '', secret, offset: 0 });
    needles.push({ kind: 'tail', text: text.slice(-FRAGMENT), standIn: '', secret, offset: 0 });
  }
  return secret;
}
