// Text in which a secret is spelled with escapes. Its stand-in must be spelled the same way, in as many characters.

export interface Spelled {
  text: string;
  /** Gives the text as it was found, and as it is to be with this stand-in. */
  respell?(standIn: string): [found: string, masked: string];
}

/** Each matches the spelling of one code point. */
const PERCENT = /%[0-7][\da-f]|%[cd][\da-f]%[\da-f]{2}|%e[\da-f](?:%[\da-f]{2}){2}|%f[\da-f](?:%[\da-f]{2}){3}|./gisu;
const BACKSLASH = /\\ud[89ab][\da-f]{2}\\u[\da-f]{4}|\\u[\da-f]{4}|\\x[\da-f]{2}|\\.|./gisu;
const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v', 0: '\0' };

const hex = (code: number, digits: number): string => code.toString(16).toUpperCase().padStart(digits, '0');

function spelledBy(
  pieces: string[],
  decode: (piece: string) => string,
  encode: (character: string, like: string) => string,
): Spelled {
  const characters = pieces.map(decode);
  return {
    text: characters.join(''),
    respell: (standIn) => {
      const masked = [...standIn].map((character, i) => {
        if (character === characters[i]) return pieces[i];
        return pieces[i] === characters[i] ? character : encode(character, pieces[i]);
      });
      return [pieces.join(''), masked.join('')];
    },
  };
}

/** `p%40ss`, and in a query or a form, `two+words`. */
export function percentSpelled(found: string, plusIsSpace: boolean): Spelled {
  if (!found.includes('%') && !(plusIsSpace && found.includes('+'))) return { text: found };
  try {
    return spelledBy(
      found.match(PERCENT) ?? [],
      (piece) => (piece.length > 2 ? decodeURIComponent(piece) : plusIsSpace && piece === '+' ? ' ' : piece),
      (character) => Array.from(Buffer.from(character), (byte) => `%${hex(byte, 2)}`).join(''),
    );
  } catch {
    return { text: found };
  }
}

function withoutBackslash(piece: string): string {
  if (piece[0] !== '\\' || piece.length === 1) return piece;
  if (piece.length < 4) return CONTROLS[piece[1]] ?? piece.slice(1);
  return piece.replace(/\\[ux]([\da-f]+)/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

function withBackslash(character: string, like: string): string {
  if (like.length < 4) return `\\${character}`;
  const units = character.split('').map((unit) => unit.charCodeAt(0));
  return units.map((unit) => (like[1] === 'x' ? `\\x${hex(unit, 2)}` : `\\u${hex(unit, 4)}`)).join('');
}

/** The inside of a string in JSON or JavaScript. */
export function backslashSpelled(found: string): Spelled {
  if (!found.includes('\\')) return { text: found };
  return spelledBy(found.match(BACKSLASH) ?? [], withoutBackslash, withBackslash);
}

/** `4111 1111 1111 1111`. */
export function groupedDigits(found: string): Spelled {
  const text = found.replace(/\D/g, '');
  if (text === found) return { text };
  return {
    text,
    respell: (standIn) => {
      let i = 0;
      return [found, found.replace(/\d/g, () => standIn[i++])];
    },
  };
}
