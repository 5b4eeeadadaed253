// The agent's rule files, and its own commands as the witness of what it recorded.
export const AGENT = ['--import', 'seam-agent'];
export const CLI = 'node_modules/seam-agent/dist/cli/main.js';
export const WINDOW = 10;

const method = 'src/orders.js::OrderService.checkout';
export const windowRule = { method, history: -WINDOW, exception: 'RangeError' };

export const ruleFiles = {
  // One rule has had its call and the other waits, so the agent can neither skip this code nor switch itself off.
  idle: { rules: [{ method, history: 1 }, { method: 'src/orders.js::OrderService.refund' }] },
  window: { rules: [windowRule] },
  // Pruning would take away the recordings that are to be counted.
  disk: { rules: [{ method, history: 1e9 }], limits: { diskBytes: 1e12 } },
};

export async function listRecordings(app) {
  if (app.filesIn('.seam').length === 0) return [];
  return JSON.parse((await app.run([CLI, 'list', '--json'])).stdout);
}

/** What is wrong with the app's recordings: there must be `least` to `most`, none cut, and the last must replay. */
export async function checkRecordings(app, least, most = least) {
  const recordings = await listRecordings(app);
  const kept = recordings.length;
  const problems = [];
  if (kept < least || kept > most) problems.push(`kept ${kept} recordings, not ${kept < least ? least : most}`);
  const cut = recordings.find((recording) => recording.cut);
  if (cut) problems.push(`a recording is cut: ${cut.cut}`);
  // The failing order is the smallest, and a call under way at the end has no outcome to compare.
  const last = recordings.findLast((recording) => recording.outcome === 'returned');
  if (last) {
    const { stdout } = await app.run([CLI, 'replay', last.id, '--json'], { exits: [0, 1] });
    const { status, differences } = JSON.parse(stdout);
    if (status !== 'same') problems.push(`a replay is ${status}: ${differences[0]?.message}`);
  }
  return { kept, problems };
}
