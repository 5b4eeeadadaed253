import { likelyMeant } from '../../agent/config/nearest.js';
import { hasFailed } from '../../recording/failure.js';
import type { Listed } from '../../recording/store/store.js';
import { withPlacedCauses } from '../causes.js';
import { showEntry } from '../commands/show.js';
import { findEntry, listAgain, nothingRecorded, type Recordings } from '../recordings.js';
import type { Inspect } from '../replaying/options.js';
import type { ReplaySession } from '../replaying/session.js';
import { writeLines } from '../terminal/output.js';
import { UsageError } from '../usage-error.js';
import { adviceLines, listLines } from '../views/list.js';

export interface ReplState {
  /** As last listed, so that a number means what the user saw, even while an app goes on recording. */
  recordings: Recordings;
  session: ReplaySession;
  /** Set where the REPL was started under a debugger. */
  debug: Inspect['mode'] | undefined;
  hasQuit?: boolean;
}

export interface Command {
  /** The first is the one that `help` leads with. */
  names: string[];
  takesRecording?: boolean;
  help: string;
  run(state: ReplState, entry: Listed | undefined): unknown;
}

async function list({ recordings }: ReplState, keep: (entry: Listed) => boolean, otherwise?: string): Promise<void> {
  recordings.entries = await listAgain(recordings.store);
  const entries = await withPlacedCauses(recordings.store, recordings.entries.filter(keep));
  writeLines(entries.length > 0 ? listLines(entries) : [otherwise ?? nothingRecorded(recordings)]);
  writeLines(adviceLines(entries));
}

function replay({ session, recordings, debug }: ReplState, entry: Listed | undefined): unknown {
  if (recordings.entries.length === 0) writeLines([nothingRecorded(recordings)]);
  return session.replay({ recordings, entry }, debug, 0);
}

function help(): void {
  const usages = COMMANDS.map(({ names, takesRecording }) =>
    names.map((name) => (takesRecording ? `${name} N` : name)).join(', '),
  );
  const width = Math.max(...usages.map(({ length }) => length));
  writeLines([
    ...usages.map((usage, i) => `${usage.padEnd(width)}  ${COMMANDS[i].help}`),
    "N is a recording's number or id, or `last` for the newest that failed.",
  ]);
}

export const COMMANDS: Command[] = [
  { names: ['list', '-a'], help: 'List the recordings', run: (state) => list(state, () => true) },
  {
    names: ['errors', '-er'],
    help: 'List those that failed',
    run: (state) => list(state, ({ summary }) => hasFailed(summary), 'No recording failed.'),
  },
  {
    names: ['show'],
    takesRecording: true,
    help: 'Show the cause, arguments, call tree, outside calls and outcome',
    run: ({ recordings }, entry) => entry && showEntry(recordings.store, entry, false),
  },
  { names: ['replay', '-rs'], takesRecording: true, help: 'Replay a recording', run: replay },
  { names: ['replay all', '-rsa'], help: 'Replay every recording', run: replay },
  {
    names: ['debug'],
    takesRecording: true,
    help: "Wait for a debugger, and pause at the function's first statement",
    run: ({ session, recordings }, entry) => session.replay({ recordings, entry }, 'break', Infinity),
  },
  { names: ['help', '-h'], help: 'Show this', run: help },
  { names: ['quit', '-q', 'exit'], help: 'Leave', run: (state) => Object.assign(state, { hasQuit: true }) },
];

const NAMES = COMMANDS.flatMap(({ names }) => names);

export async function runLine(state: ReplState, line: string): Promise<void> {
  const words = line.trim().split(/\s+/);
  if (words[0] === '') return;
  const named = (name: string): Command | undefined => COMMANDS.find(({ names }) => names.includes(name));
  const whole = named(words.join(' '));
  const command = whole ?? named(words[0]);
  if (!command) {
    const meant = likelyMeant(words[0], NAMES);
    throw new UsageError(
      `unknown command ${words[0]}: ${meant ? `did you mean ${meant}? ` : ''}\`help\` lists the commands`,
    );
  }
  if (command.takesRecording && words.length !== 2) {
    throw new UsageError(`${words[0]} takes the number or id of one recording, as in \`${words[0]} 1\``);
  }
  if (!command.takesRecording && !whole) throw new UsageError(`${words[0]} takes no argument`);
  await command.run(state, command.takesRecording ? findEntry(state.recordings.entries, words[1]) : undefined);
}
