// Tells the strings, templates and comments of a file from its code. A parser would cost the app time and memory,
// and would not read the TypeScript in a source map.

export interface Literal {
  /** Of its contents, without the quotes. */
  start: number;
  end: number;
  /** `piece` is the text of a template between two of its expressions. */
  kind: 'string' | 'piece' | 'comment' | 'specifier';
}

const BEFORE_REGEXP =
  /(?:^|[(,=:[!&|?{};*%>~^]|(?<!\+)\+|(?<!-)-|\b(?:return|typeof|case|in|of|void|yield|await|else))\s*$/;
const BEFORE_SPECIFIER = /(?:(?<![.\w$])(?:from|import)\s*|\b(?:require|import)\s*\(\s*)$/;
const REGEXP = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.){0,2000}\]){1,2000}\//y;

/** Where a string or a piece of a template ends, or -1 where a quote began none, as in JSX text. */
function endOf(code: string, start: number, quote: string): number {
  for (let i = start; i < code.length; i++) {
    const character = code[i];
    if (character === '\\') i += code[i + 1] === '\r' ? 2 : 1;
    else if (character === quote || (quote === '`' && character === '$' && code[i + 1] === '{')) return i;
    else if (character === '\n' && quote !== '`') break;
  }
  return -1;
}

export function textBefore(code: string, at: number, length: number): string {
  return code.slice(Math.max(0, at - length), at);
}

export function literalsOf(code: string): Literal[] {
  const literals: Literal[] = [];
  /** For each open brace, whether it began an expression in a template. */
  const braces: boolean[] = [];
  const marks = /["'`{}]|\/[/*]?/g;
  for (let match = marks.exec(code); match; match = marks.exec(code)) {
    const [mark] = match;
    const start = marks.lastIndex;
    if (mark === '{') braces.push(false);
    else if (mark === '/') {
      REGEXP.lastIndex = match.index;
      if (BEFORE_REGEXP.test(textBefore(code, match.index, 40)) && REGEXP.test(code))
        marks.lastIndex = REGEXP.lastIndex;
    } else if (mark[0] === '/') {
      const found = code.indexOf(mark === '//' ? '\n' : '*/', start);
      const end = found < 0 ? code.length : found;
      literals.push({ start, end, kind: 'comment' });
      marks.lastIndex = end + mark.length - (mark === '//' ? 1 : 0);
    } else if (mark !== '}' || braces.pop()) {
      const end = endOf(code, start, mark === '}' ? '`' : mark);
      if (end < 0) continue;
      const goesOn = code[end] === '$';
      if (goesOn) braces.push(true);
      const isSpecifier = BEFORE_SPECIFIER.test(textBefore(code, match.index, 20));
      literals.push({ start, end, kind: goesOn || mark === '}' ? 'piece' : isSpecifier ? 'specifier' : 'string' });
      marks.lastIndex = end + (goesOn ? 2 : 1);
    }
  }
  return literals;
}

/** Whether a stretch lies within one string, template or comment, and is no module's name. */
export function isWithin(literals: Literal[], start: number, end: number): boolean {
  let [low, high] = [0, literals.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (literals[middle].end < end) low = middle + 1;
    else high = middle;
  }
  return low < literals.length && literals[low].start <= start && literals[low].kind !== 'specifier';
}
