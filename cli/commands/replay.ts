import { findEntry, nothingRecorded, openRecordings } from '../recordings.js';
import type { ReplayOptions } from '../replaying/options.js';
import { ReplaySession } from '../replaying/session.js';
import { writeLines } from '../terminal/output.js';

/** Node's `--inspect` does not wait, but a replay would be over before anyone could attach. */
const ATTACH_PATIENCE_MS = 5000;

/** With neither `which` nor `all`, this is the REPL. */
export async function run(options: ReplayOptions & { path?: string; which?: string; all: boolean }): Promise<number> {
  const recordings = await openRecordings(options.path);
  const { root, entries } = recordings;
  const session = new ReplaySession(root, options);
  try {
    if (options.which === undefined && !options.all) {
      const { runRepl } = await import('../repl/repl.js');
      await runRepl({ recordings, session, debug: options.inspect?.mode });
      return 0;
    }
    const entry = options.which === undefined ? undefined : findEntry(entries, options.which);
    if (entries.length === 0 && !options.json) writeLines([nothingRecorded(recordings)]);
    return await session.replay({ recordings, entry }, options.inspect?.mode, ATTACH_PATIENCE_MS);
  } finally {
    await session.close();
  }
}
