import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readCatalog } from '../../dist/recording/dump/catalog.js';
import { readBody } from '../../dist/recording/dump/reader.js';
import { cleanEnv } from '../support/project.mjs';

/** Runs a project's app.js under the agent while `use` sends it requests. Gives what it wrote to stderr. */
export async function serving(project, use, flags = ['--import', 'seam-agent']) {
  const child = spawn(process.execPath, [...flags, 'app.js'], { cwd: project.root, env: cleanEnv });
  const closed = once(child, 'close');
  let stderr = '';
  child.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  try {
    const [port] = await Promise.race([once(child.stdout, 'data'), closed.then(() => assert.fail(stderr))]);
    await use(`http://127.0.0.1:${Number(port)}`);
    child.stdin.end();
    assert.deepEqual(await closed, [0, null], stderr);
  } finally {
    child.kill('SIGKILL');
  }
  assert.doesNotMatch(stderr, /failed|could not/);
  return stderr;
}

export function recordingsOf(project) {
  return readCatalog(project.path('.seam')).entries.map(({ summary, place }) => ({ summary, ...readBody(place) }));
}
