import type { ReplayResult } from '../result.js';
import type { Session } from './session.js';

const MEND = 'the function that computes it in the rule\'s "impersonate", or set "redact": false, and record again';

/** The texts that the code certainly had in hand: its arguments, and the variables that it read. */
function textsInHand({ recording, variables }: Session): unknown[] {
  const cells = [...variables.cells.values()].filter(({ isKnown }) => isKnown);
  return [...recording.body.root.args, ...cells.map(({ holder, name }) => holder[name])].filter(
    (each) => typeof each === 'string',
  );
}

/**
 * Adds a note where a difference holds a stand-in. With no edit to explain it, the code may also have computed the
 * difference from one.
 */
export function explainMasking(session: Session, result: ReplayResult): void {
  const { masked, standIns, maskedInSource } = session.recording.body;
  const differences = result.differences.filter(({ kind }) => kind !== 'source' && kind !== 'unrecorded');
  if (!masked || differences.length === 0 || session.recording.summary.cut || result.failure === 'gone') return;
  const isEdited = session.program.hasEdits;
  const changedLines = differences.flatMap(({ recorded = '', actual = '' }) => {
    const [before, after] = [recorded, actual].map((text) => new Set(text.split('\n')));
    return [...before, ...after].filter((line) => !before.has(line) || !after.has(line));
  });
  const around = differences.flatMap(({ before, where }) => [...before, where?.text]);
  const text = [...changedLines, ...(isEdited ? [] : [...around, ...textsInHand(session)])].join('\n');
  // A dump of the first release does not list them.
  if (!(standIns ? standIns.some((standIn) => text.includes(standIn)) : !isEdited && !maskedInSource)) return;
  const cause =
    `Masking may be why this replay differs: it ran on stand-ins for secrets (${masked.join(', ')}), ` +
    'so a hash, signature or comparison that own code computes from one comes out otherwise.';
  const test = isEdited ? ' If it is the same with --as-recorded, the edit is why. If not, name' : ' Name';
  result.notes.push(`${cause}${test} ${MEND}.`);
}
