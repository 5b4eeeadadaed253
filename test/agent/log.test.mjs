import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { Log } from '../../dist/agent/log.js';
import { Project } from '../support/project.mjs';

function logOf(maxSize, maxFiles) {
  const project = new Project();
  const log = new Log({ path: project.path('logs/agent.log'), maxSize, maxFiles });
  const read = (name) => [name, project.read(`logs/${name}`).replace(/^\S+ \[\d+\] /gm, '')];
  return { log, files: () => Object.fromEntries(fs.readdirSync(project.path('logs')).map(read)) };
}

test('the log rotates, and keeps the newest files', () => {
  const { log, files } = logOf(50, 3);
  for (const word of ['a', 'b', 'c', 'd', 'e']) log.info(word);
  assert.deepEqual(files(), { 'agent.log': 'e\n', 'agent.log.1': 'd\n', 'agent.log.2': 'c\n' });
});

test('a log of one file starts over', () => {
  const { log, files } = logOf(50, 1);
  for (const word of ['a', 'b']) log.info(word);
  assert.deepEqual(files(), { 'agent.log': 'b\n' });
});

test('a warning is said once, on one line, with no control characters', () => {
  const { log, files } = logOf(1000, 2);
  for (let i = 0; i < 2; i++) log.warn('a\nb\u001b[2J\u202e');
  assert.deepEqual(files(), { 'agent.log': 'warning: a\\nb\\u001b[2J\\u202e\n' });
});
