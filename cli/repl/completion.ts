import type { Recordings } from '../recordings.js';
import { COMMANDS } from './commands.js';

const MAX_OFFERED = 100;

/** As readline wants it: the candidates, and the text that they would replace. */
export function complete({ entries }: Recordings, line: string): [candidates: string[], replaced: string] {
  const [, name, begun] = /^\s*(\S+)\s+(\S*)$/.exec(line) ?? [];
  if (name === undefined) {
    const names = COMMANDS.flatMap(({ names, takesRecording }) =>
      names.map((each) => (takesRecording ? `${each} ` : each)),
    );
    return [names.filter((each) => each.startsWith(line.trimStart())), line.trimStart()];
  }
  if (!COMMANDS.some(({ names, takesRecording }) => takesRecording && names.includes(name))) return [[], begun];
  const starts = (word: string): boolean => word.startsWith(begun);
  const words = [...(name === 'replay' ? ['all'] : []), 'last', ...entries.map(({ index }) => String(index))].filter(
    starts,
  );
  // Completions go to the terminal as they are, and an id comes from a dump.
  const ids = entries.map(({ summary }) => summary.id).filter((id) => starts(id) && /^[\w-]+$/.test(id));
  return [(words.length > 0 ? words : ids).slice(0, MAX_OFFERED), begun];
}
