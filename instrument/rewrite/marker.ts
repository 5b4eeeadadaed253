// What rewritten code and the runtime agree on. This file loads in every recorded app, so it imports nothing.

/** Global lexical names: unlike properties of `globalThis`, the app cannot list them. */
export const RUNTIME = '__seam';
export const IDLE = '__seam_';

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
  const match = /@seam:(\w+):(\d+)\*\/}$/.exec(text.slice(-48));
  return match ? { module: match[1], index: Number(match[2]) } : undefined;
}

/**
 * V8 words some errors from the source text: "order.total is not a function". Where we changed that text,
 * a literal that V8 will print too holds the original, and `restoreMessage` puts it back.
 */
export function subjectMark(text: string, iterated = false): string {
  return JSON.stringify(`@seam${iterated ? '*' : ':'}${text}:@`);
}

/** Ends the name of a variable that stands for a destructured value. */
export const SUBJECT_SUFFIX = '$seam';

const MARKED =
  /\("@seam([:*])(.*?):@" , .*?(?= is not (?:a function|a constructor|iterable|async iterable)|' as it is )/s;

export function restoreMessage(message: string): string {
  const match = MARKED.exec(message);
  if (!match) return message.replace(/^(\S*)\$seam\d+(?= is not)/, (_, name) => name || '(intermediate value)');
  const restored = message.replace(match[0], () => match[2]);
  const iterated = match[1] === '*' && restored.endsWith('is not a function');
  return iterated ? `${restored} or its return value is not iterable` : restored;
}
