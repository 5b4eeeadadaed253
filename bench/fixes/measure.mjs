// Records one subject's failure, and replays it on the same code, on edits that leave the bug, and on the fix.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { runApp } from './app.mjs';
import { EDITS, LOGGED, withEdit } from './edits.mjs';

function command(project, ...args) {
  const main = path.join(project.seam, 'dist/cli/main.js');
  const options = { cwd: project.root, encoding: 'utf8', maxBuffer: 1 << 30, timeout: 120_000 };
  const { stdout, stderr } = spawnSync(process.execPath, [main, ...args, '--json'], options);
  try {
    return JSON.parse(stdout);
  } catch {
    return { error: { message: `${args[0]} gave no JSON: ${stderr.trim()}` } };
  }
}

async function replayEdit(project, name, before, replay) {
  const bare = await runApp(project);
  if (bare.failure !== before.failure) throw new Error(`the ${name} edit changes the failure:\n${bare.stderr}`);
  if (name === 'log' && !bare.stdout.includes(LOGGED)) throw new Error('the app does not reach `failsAt`');
  return replay();
}

/** Throws where the subject is at fault, as when a database is down. What seam-agent does wrong is in the result. */
export async function measure(project, { edits }) {
  const { subject } = project;
  project.checkOut(subject.before);
  const before = await runApp(project);
  if (!before.failure) throw new Error(`${subject.before} does not fail`);

  const recorded = await runApp(project, ['--import', 'seam-agent']);
  const recordings = fs.existsSync(project.path('.seam')) ? command(project, 'list') : [];
  const recording = recordings.at?.(-1);
  const replay = () => recording && command(project, 'replay', recording.id);
  const unchanged = replay();
  const edited = {};
  for (const name of edits ? Object.keys(EDITS) : []) {
    edited[name] = await withEdit(project, name, () => replayEdit(project, name, before, replay));
  }

  project.checkOut(subject.after);
  const after = await runApp(project);
  if (after.failure)
    throw new Error(`${subject.after} fails too, with ${after.failure}:\n${after.body ?? after.stderr}`);
  return { before, recorded, recording, unchanged, edited, after, fixed: replay() };
}
