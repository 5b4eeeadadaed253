/** Splits NODE_OPTIONS as Node does: at spaces, except inside double quotes, where a backslash escapes. */
export function splitNodeOptions(text: string): string[] {
  const words = text.match(/(?:[^ "]|"(?:\\.|[^"\\])*")+/g) ?? [];
  return words.map((word) => word.replace(/"((?:\\.|[^"\\])*)"/g, (_, inner) => inner.replace(/\\(.)/g, '$1')));
}

const flags = [...splitNodeOptions(process.env.NODE_OPTIONS ?? ''), ...process.execArgv];

export function hasFlag(name: string): boolean {
  return flags.includes(name);
}

/** The values given to any of these flags of Node's, as `--flag value` or `--flag=value`. */
export function flagValues(...names: string[]): string[] {
  return flags.flatMap((flag, index) => {
    if (names.includes(flag)) return flags.slice(index + 1, index + 2);
    const name = names.find((each) => flag.startsWith(`${each}=`));
    return name ? [flag.slice(name.length + 1)] : [];
  });
}
