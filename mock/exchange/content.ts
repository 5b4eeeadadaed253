// A stored body as text, and as data.
import { isUtf8 } from 'node:buffer';

/** Gives undefined for bytes that are no text. */
export function textOf(bytes: Uint8Array): string | undefined {
  return isUtf8(bytes) && !bytes.includes(0) ? Buffer.from(bytes).toString() : undefined;
}

/** An id of 64 bits would lose its last digits as a number. */
export function hasLongNumber(json: string): boolean {
  return withLongNumbersQuoted(json) !== json;
}

function withLongNumbersQuoted(json: string): string {
  if (!/\d{16}/.test(json)) return json;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, (token) =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token,
  );
}

/** Gives undefined for what is no JSON. A whole number that is too long for a double comes as its digits. */
export function jsonOf(text: string | undefined): unknown {
  try {
    return text === undefined ? undefined : JSON.parse(withLongNumbersQuoted(text.replace(/^\ufeff/, '')));
  } catch {
    return undefined;
  }
}

/** `items[0].id`, as a path to ignore is spelled. */
export function pathText(steps: readonly string[]): string {
  const spelled = steps.map((step) => {
    if (/^\d+$/.test(step)) return `[${step}]`;
    return /^[\p{L}\p{N}_$-]+$/u.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
  });
  return spelled.join('').replace(/^\./, '');
}
