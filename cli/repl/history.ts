// History is a convenience, so a home folder that cannot be read or written costs nothing else.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const HISTORY_SIZE = 500;

function historyFile(): string {
  return process.env.SEAM_REPL_HISTORY ?? path.join(os.homedir(), '.seam_agent_history');
}

/** Newest first, as readline keeps it. */
export function loadHistory(): string[] {
  try {
    return fs.readFileSync(historyFile(), 'utf8').split(/\r?\n/).filter(Boolean).slice(0, HISTORY_SIZE);
  } catch {
    return [];
  }
}

export function saveHistory(history: string[]): void {
  try {
    fs.writeFileSync(historyFile(), `${history.join('\n')}\n`, { mode: 0o600 });
  } catch {}
}
