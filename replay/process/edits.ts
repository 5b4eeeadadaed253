import { isRef } from '../../recording/values.js';
import { whereAt } from '../engine/program.js';
import type { Session } from '../engine/session.js';
import type { Edits } from './protocol.js';

/** The head of the recorded function, or of a request's first own function, in today's source. */
function startOf({ recording: { body }, functions }: Session): Edits['where'] {
  const { root, events, things } = body;
  const target = root.how === 'serve' ? events.find((event) => event.type === 'callback')?.target : root.target;
  const code = isRef(target) ? things[target[1]].code : undefined;
  const found = code && functions.locate(code);
  return typeof found === 'object' ? whereAt(found.place.module.outline, found.unit.start) : undefined;
}

/** Gives a function to call whenever a file may have been read. It tells of the edits each time that there are more. */
export function watchEdits(session: Session, tell: (edits: Edits) => void): () => void {
  const { changedFiles } = session.program;
  // Another function in the recorded one's place is other code, though no file has changed.
  let told = session.request.subject ? -1 : 0;
  return () => {
    if (changedFiles.size === told) return;
    told = changedFiles.size;
    tell({ changedFiles: [...changedFiles], where: startOf(session) });
  };
}
