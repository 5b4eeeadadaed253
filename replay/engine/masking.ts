import type { ReplayResult } from '../result.js';
import type { Session } from './session.js';

/** Adds a note where masking may be why a replay is not the same. */
export function explainMasking({ recording }: Session, result: ReplayResult): void {
  if (result.status === 'same' || !recording.body.masked) return;
  result.notes.push('Masking may be why it differs: the replay ran on stand-ins for the secrets.');
}
