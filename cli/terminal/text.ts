/** Control characters but tab and newline, and the characters that reorder the text around them. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it is there to find
const ACTIVE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

function hex(character: string, digits: number): string {
  return character.charCodeAt(0).toString(16).padStart(digits, '0');
}

/** Recorded text came from the app's users. This spells out whatever in it a terminal would act on. */
export function inert(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(ACTIVE, (c) => (c < '\u0100' ? `\\x${hex(c, 2)}` : `\\u${hex(c, 4)}`));
}

export function inertLine(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return inert(text).replaceAll('\n', '\\n').replaceAll('\t', ' ');
}

/** JSON.stringify escapes only some of them. */
export function inertJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(ACTIVE, (c) => `\\u${hex(c, 4)}`);
}

export function indent(text: string, spaces: number): string {
  return text.replace(/^(?=.)/gm, ' '.repeat(spaces));
}

/** `1 recording`, `2 recordings` */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

/** One word of a command that is printed for the user to run. */
export function shellWord(word: string): string {
  if (/^[\w./:@=,+-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word.replace(/["%!$`]/g, '_')}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
