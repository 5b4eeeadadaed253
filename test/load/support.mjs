// Runs an app without the agent and with it, and reads what was recorded.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { readCatalog } from '../../dist/recording/dump/catalog.js';
import { DumpReader } from '../../dist/recording/dump/reader.js';
import { checkout, Project } from '../support/project.mjs';

export const PRELOADS = ['--import', '--require'];

export const needsTypeStripping = !Module.stripTypeScriptTypes && 'needs Node 22.13 or later, which strips types';

/** A project whose rules record the given methods. */
export function projectWith(methods, files, config = {}) {
  const rules = [methods].flat().map((method) => ({ method, history: 100 }));
  return new Project({ 'seam.config.json': { rules, ...config }, ...files });
}

/** Gives the project TypeScript 5, which ts-node needs. */
export function withTypeScript5(project) {
  const folder = path.dirname(
    Module.createRequire(path.join(checkout, 'test/support/typescript-5/')).resolve('typescript/package.json'),
  );
  fs.mkdirSync(project.path('node_modules'), { recursive: true });
  fs.symlinkSync(folder, project.path('node_modules/typescript'), 'junction');
  return project;
}

function entriesOf(project) {
  return fs.existsSync(project.path('.seam')) ? readCatalog(project.path('.seam')) : { entries: [] };
}

export function recordedMethods(project) {
  return entriesOf(project)
    .entries.map(({ summary }) => summary.method)
    .sort();
}

export function recordedSource(project, file) {
  const catalog = entriesOf(project);
  const reader = new DumpReader(catalog.sources);
  return catalog.entries.flatMap((entry) => reader.read(entry.place).sources).find((source) => source.file === file);
}

export const warningsOf = ({ stderr }) => stderr.split('\n').filter((line) => /^seam-agent\b.*warning/.test(line));

/** Node's own warnings, without the process id. */
const nodeWarningsOf = ({ stderr }) => stderr.match(/(?<=^\(node:\d+\) ).*/gm) ?? [];

/**
 * Asserts that the app's output and exit status are the same with the agent, and that neither the agent nor Node
 * warns of anything new. `agentArgs` is the whole command line, where the agent does not come first.
 */
export async function assertUnharmed(project, args, { preload = '--import', agentArgs, env, agentEnv, exit = 0 } = {}) {
  fs.rmSync(project.path('.seam'), { recursive: true, force: true });
  const bare = await project.node(args, { env });
  assert.equal(bare.exit, exit, bare.stderr);
  const recorded = await project.node(agentArgs ?? [preload, 'seam-agent', ...args], { env: { ...env, ...agentEnv } });
  assert.equal(recorded.exit, bare.exit, recorded.stderr);
  assert.equal(recorded.stdout, bare.stdout);
  assert.deepEqual(
    nodeWarningsOf(recorded).filter((line) => !nodeWarningsOf(bare).includes(line)),
    [],
  );
  if (exit === 0) assert.deepEqual(warningsOf(recorded), []);
  return { bare, recorded };
}
