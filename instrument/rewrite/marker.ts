// What rewritten code and the runtime agree on. This file loads in every recorded app, so it imports nothing.

/** Global lexical names: unlike properties of `globalThis`, the app cannot list them. */
export const RUNTIME = '__seam';
export const IDLE = '__seam_';

/** What V8 prints for an expression that it does not spell out. */
export const UNNAMED = '(intermediate value)';

/** A string literal that holds no line break of any kind. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}

/** Ends every rewritten file. */
export const FILE_MARK = '/*@seam:rewritten*/';

export function isRewritten(code: string): boolean {
  return code.includes(FILE_MARK);
}

/**
 * Ends the text of every rewritten function and class. Node heads a crash report with the line that threw,
 * which would be our rethrow; it leaves the heading out for a line that holds these words.
 */
export function functionMark(module: string, index: number): string {
  return `/*node-do-not-add-exception-line @seam:${module}:${index}*/`;
}

export function readFunctionMark(text: string): { module: string; index: number } | undefined {
  if (!text.endsWith('*/}')) return undefined;
  // No regular expression, since this may run with little of the stack left.
  const tail = text.slice(-48, -3);
  const at = tail.lastIndexOf('@seam:');
  const [, module, index] = at < 0 ? [] : tail.slice(at).split(':');
  return Number.isInteger(Number(index)) ? { module, index: Number(index) } : undefined;
}

/** How a message goes on after the text that it names. `as-given` keeps what V8 wrote there. */
const ENDINGS = {
  'as-given': '',
  plain: ' is not iterable',
  call: ' is not a function or its return value is not iterable',
  async: ' is not async iterable',
  'async-call': ' is not a function or its return value is not async iterable',
  callee: ' is not a function',
  unread: ' is not iterable (cannot read property Symbol(Symbol.iterator))',
};

export type Wording = [text: string, ending: keyof typeof ENDINGS];

const codeOf = (ending: Wording[1]): number => Object.keys(ENDINGS).indexOf(ending);

/**
 * V8 words some errors from the source text: "order.total is not a function". Where we changed that text,
 * a literal that V8 will print too holds the original, and `restoreMessage` puts it back.
 */
export function subjectMark([text, ending]: Wording): string {
  return quote(`@seam${codeOf(ending)}${text}:@`);
}

/** The same as a variable's name, for where V8 prints nothing but a name. `serial` tells such names apart. */
export function subjectName([text, ending]: Wording, serial: number): string {
  const spelled = text.replaceAll(UNNAMED, '\0').replace(/\W/g, (mark) => `$${mark.charCodeAt(0).toString(36)}$`);
  return `$seam${serial}_${codeOf(ending)}${spelled}`;
}

const MARKED =
  /\("@seam(\d)(.*?):@" , .*?(?= is not (?:a function|a constructor|iterable|async iterable)|' as it is )/s;
const NAMED = /^\$seam\d+_(\d)(\S*)/;

const unspelled = (name: string): string =>
  name.replace(/\$(\w+)\$/g, (_, code) => (code === '0' ? UNNAMED : String.fromCharCode(Number.parseInt(code, 36))));

export function restoreMessage(message: string): string {
  const marked = MARKED.exec(message);
  const match = marked ?? NAMED.exec(message);
  if (!match) return message;
  const text = marked ? match[2] : unspelled(match[2]);
  const ending = Object.values(ENDINGS)[Number(match[1])];
  return ending && match.index === 0 ? text + ending : message.replace(match[0], () => text);
}
