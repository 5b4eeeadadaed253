export type Test = (text: string) => boolean;

export function isGlob(pattern: string): boolean {
  return /[*?[{(]|^!/.test(pattern);
}

/** A path or glob with forward slashes. One that names a folder matches all that is in it. */
export function pathTest(written: string): Test {
  // macOS may give a file's name decomposed, where the rule file has it composed.
  const pattern = written.normalize();
  // Names such as app/[id]/route.js look like globs, so the literal reading always counts too.
  const isLiteral: Test = (file) => file === pattern || file.startsWith(`${pattern}/`);
  if (pattern === '.') return (file) => !file.startsWith('../');
  if (!isGlob(pattern)) return (file) => isLiteral(file.normalize());

  // Loaded only for a glob, because it adds several milliseconds to start-up.
  const picomatch = require('picomatch') as typeof import('picomatch');
  const fits = picomatch([pattern, `${pattern}/**`], { dot: true, windows: false, nonegate: true });
  const anywhere = pattern.startsWith('**');
  return (given) => {
    const file = given.normalize();
    return isLiteral(file) || fits(anywhere ? file.replace(/^(\.\.\/)+/, '') : file);
  };
}

/** A function's name, with `*`, `?` and `{a,b}`. Brackets are literal, as in `Bag.[Symbol.iterator]`. */
export function nameTest(written: string): Test {
  const pattern = withoutPrototype(written);
  if (!/[*?{]/.test(pattern)) return (name) => withoutPrototype(name) === pattern;
  const expression = new RegExp(`^${translate(pattern)}$`, 's');
  return (name) => expression.test(withoutPrototype(name));
}

function withoutPrototype(name: string): string {
  return name.replace('.prototype.', '.');
}

function translate(glob: string): string {
  return glob.replace(/\{([^{}]*)\}|\*+|[^\w]/g, (token, choices: string | undefined) => {
    if (choices !== undefined)
      return `(?:${choices
        .split(/\s*,\s*/)
        .map(translate)
        .join('|')})`;
    if (token.startsWith('*')) return '.*';
    return token === '?' ? '.' : `\\${token}`;
  });
}
