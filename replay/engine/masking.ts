import type { Recording } from '../../recording/recording.js';
import type { ReplayResult } from '../result.js';
import type { Session } from './session.js';
import { recordedOutline } from './source/files.js';

const MEND = 'the function that computes it in the rule\'s "impersonate", or set "redact": false, and record again';

/** Whether the call can have met a stand-in: in its data, or in the text of a function that ran. */
export function ranOnStandIns({ body, sources }: Recording): boolean {
  if (!Array.isArray(body.masked) || !body.maskedInSource) return Array.isArray(body.masked);
  return body.ran.some(([module, index]) => {
    const spans = sources[module]?.masked?.[''];
    const unit = spans && recordedOutline(sources[module]).units[index];
    return unit && spans.some(([start]) => unit.start <= start && start < unit.node.end);
  });
}

/** Adds a note where masking may be why a replay is not the same. */
export function explainMasking({ recording, request }: Session, result: ReplayResult): void {
  const { masked = [] } = recording.body;
  if (result.status === 'same' || recording.summary.cut || !ranOnStandIns(recording)) return;
  const isEdited = !request.asRecorded && result.changedFiles.length > 0;
  // These say for themselves what an edit did, such as needing a new build.
  if (result.differences.every(({ kind }) => kind === 'source' || (isEdited && kind === 'unrecorded'))) return;
  const cause =
    `Masking may be why this replay differs: it ran on stand-ins for secrets (${masked.join(', ')}), ` +
    'so a hash, signature or comparison that own code computes from one comes out otherwise.';
  const test = isEdited ? ' If it is the same with --as-recorded, the edit is why. If not, name' : ' Name';
  result.notes.push(`${cause}${test} ${MEND}.`);
}
