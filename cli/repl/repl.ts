import readline from 'node:readline';
import { explain } from '../explain.js';
import { displayPath } from '../recordings.js';
import { isStdoutClosed, warn, write, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { type ReplState, runLine } from './commands.js';
import { complete } from './completion.js';
import { HISTORY_SIZE, loadHistory, saveHistory } from './history.js';

const PROMPT = 'seam> ';

export async function runRepl(state: ReplState): Promise<void> {
  if (state.debug) await state.session.listen();
  const recordings = count(state.recordings.entries.length, 'recording');
  writeLines([`${recordings} in ${inertLine(displayPath(state.recordings.store.name))}. \`help\` lists the commands.`]);

  const terminal = process.stdin.isTTY === true && process.stdout.isTTY === true;
  const lines = readline.createInterface({
    input: process.stdin,
    output: terminal ? process.stdout : undefined,
    terminal,
    prompt: PROMPT,
    history: terminal ? loadHistory() : [],
    historySize: HISTORY_SIZE,
    removeHistoryDuplicates: true,
    completer: (line: string) => complete(state.recordings, line),
  });
  let isBusy = false;
  let isOpen = true;
  // Lines that were read before the input ended still run, but readline may no longer be used.
  const prompt = (): void => (terminal && isOpen ? lines.prompt() : write(PROMPT));
  lines.on('close', () => {
    isOpen = false;
  });
  lines.on('history', saveHistory);
  lines.on('SIGINT', () => {
    if (isBusy) {
      state.session.interrupt();
      write('Interrupted.\n');
    } else if (lines.line) {
      lines.write(null, { ctrl: true, name: 'e' });
      lines.write(null, { ctrl: true, name: 'u' });
    } else {
      lines.close();
    }
  });

  prompt();
  for await (const line of lines) {
    // Echoed, so that the output of piped input reads like a session.
    if (!process.stdin.isTTY) write(`${inertLine(line)}\n`);
    isBusy = true;
    await runLine(state, line).catch((error) => warn(explain(error)));
    isBusy = false;
    if (state.hasQuit || isStdoutClosed()) break;
    prompt();
  }
  if (!state.hasQuit) write('\n');
  lines.close();
  // A pipe that its writer keeps open would keep the process alive.
  process.stdin.destroy();
}
