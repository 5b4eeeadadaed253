import assert from 'node:assert/strict';
import { Project } from '../support/project.mjs';

const HEAD = `import assert from 'node:assert/strict';
import { Seam, configure, recordCombinations, registerType, reset, seam, seamMethod, verify } from 'seam-agent/api';
const failure = (promise) => promise.then(() => assert.fail('it passed'), (error) => error);
`;

export const RULES = { 'seam.config.json': { rules: [] } };

/** Runs a program that asserts for itself, and gives its project and its stderr. */
export async function passes(code, { files, preload, env, project = new Project(files) } = {}) {
  project.write({ 'main.mjs': `${HEAD}${code}\nconsole.log('reached the end');`, ...(preload && RULES) });
  const { stdout, stderr, exit } = await project[preload ? 'record' : 'node'](['main.mjs'], { env });
  assert.deepEqual([stdout, exit], ['reached the end\n', 0], stderr);
  return { project, stderr };
}

export const listed = async (project) => (await project.json(['list'])).json;
