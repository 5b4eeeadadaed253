import path from 'node:path';

const PRELOAD_FLAG = /^(--import|--require|-r)(?:=(.*))?$/s;
const OWN_FOLDER = path.resolve(__dirname, '../..').replaceAll('\\', '/');

/** Splits as Node does, at spaces outside double quotes, and keeps the quotes. */
function splitOptions(text: string): string[] {
  return text.match(/(?:"(?:\\.|[^"\\])*"?|[^\s"])+/g) ?? [];
}

function namesAgent(specifier: string): boolean {
  const plain = specifier.replaceAll('"', '').replace(/\\+/g, '/');
  return /^seam-agent(\/|$)|\/seam-agent(\/?$|\/dist\/)/.test(plain) || plain.includes(`${OWN_FOLDER}/`);
}

/** Drops seam-agent's preload, and inspector flags, whose port the command itself has taken. Keeps the rest. */
export function replayNodeOptions(nodeOptions: string): string {
  const options = splitOptions(nodeOptions);
  const kept: string[] = [];
  for (let i = 0; i < options.length; i++) {
    const plain = options[i].replaceAll('"', '');
    const [, flag, joined] = PRELOAD_FLAG.exec(plain) ?? [];
    if (flag && namesAgent(joined ?? options[i + 1] ?? '')) i += joined === undefined ? 1 : 0;
    else if (!/^--inspect(-brk|-wait)?(=|$)/.test(plain)) kept.push(options[i]);
  }
  return kept.join(' ');
}

export function replayEnvironment(): NodeJS.ProcessEnv {
  // SEAM_DISABLE covers a preload of the user's that loads the agent in turn.
  return { ...process.env, NODE_OPTIONS: replayNodeOptions(process.env.NODE_OPTIONS ?? ''), SEAM_DISABLE: '1' };
}
