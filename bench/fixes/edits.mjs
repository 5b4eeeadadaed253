// Edits that leave the bug in place. Each puts one statement before the subject's `failsAt`.
import fs from 'node:fs';

export const LOGGED = 'about to fail';

export const EDITS = {
  log: () => ({ statement: `console.log('${LOGGED}');` }),
  warning: () => ({ statement: "process.emitWarning('x');" }),
  clock: () => ({ statement: 'Date.now();' }),
  guard: (isModule) =>
    isModule
      ? { head: "import { hostname } from 'node:os'; ", statement: "if (hostname() === 'x') return;" }
      : { statement: "if (require('os').hostname() === 'x') return;" },
};

/** Keeps the edit in place while `run` runs. */
export async function withEdit(project, name, run) {
  const [file, anchor] = project.subject.failsAt;
  const source = fs.readFileSync(project.path(file), 'utf8');
  const parts = source.split(anchor);
  if (parts.length !== 2) throw new Error(`${file} holds \`${anchor}\` ${parts.length - 1} times, not once`);

  const { head = '', statement } = EDITS[name](/^(import|export) /m.test(source));
  // A new line would leave the source map of a compiled file one line off, which a real build does not.
  const gap = source.includes('//# sourceMappingURL=') ? ' ' : '\n';
  fs.writeFileSync(project.path(file), head + parts.join(statement + gap + anchor));
  try {
    return await run();
  } finally {
    fs.writeFileSync(project.path(file), source);
  }
}
