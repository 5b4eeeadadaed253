import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { checkVerdict, PACKAGES } from './support.mjs';

const PAUSE = 'await new Promise((resolve) => setTimeout(resolve, 300));';
const RULES = { rules: [{ method: 'app.js::subject', exception: '*' }] };

const CRASHES = {
  'a callback that throws': {
    code: "const subject = (text) => new Promise((resolve) => setTimeout(() => resolve(JSON.parse(text)), 1));\nsubject('');",
    cause: 'SyntaxError',
    fix: ['parse(text)', "parse(text || '1')"],
    notFix: ['resolve(JSON', 'resolve((db.log(), 0) || JSON'],
  },
  "an 'error' event with no listener": {
    code: "const subject = () => new Promise((resolve) => fs.createReadStream('missing').on('end', resolve).resume());\nsubject();",
    cause: 'Error',
    fix: [".on('end'", ".on('error', () => resolve('none')).on('end'"],
    notFix: ['=> new Promise', '=> (db.log(), 0) || new Promise'],
  },
  "a package's promise that nothing waits for": {
    code: `async function subject() { db.query('selec 1'); ${PAUSE} }\nsubject();`,
    cause: 'Error',
    fix: ["'selec 1');", "'selec 1').catch(() => {});"],
    notFix: ['db.query', 'db.log(); db.query'],
  },
  'an own promise that is rejected as its call ends': {
    code: 'const notify = async (user) => user.email; async function subject(user) { notify(user); return 1; }\nsubject();',
    cause: 'TypeError',
    fix: ['user.email', 'user?.email'],
    notFix: ['return 1', 'return 2'],
  },
  'a rejection after which the app exits by itself': {
    code: `async function subject() { db.query('selec 1'); ${PAUSE} }\nprocess.on('unhandledRejection', () => process.exit(1)); subject();`,
    cause: 'Error',
    fix: ["'selec 1');", "'selec 1').catch(() => {});"],
    notFix: ['db.query', 'db.log(); db.query'],
  },
};

const projectOf = (code, files) =>
  new Project({
    ...PACKAGES,
    ...files,
    'app.js': `const fs = require('node:fs'), db = require('db');\n${code}`,
    'seam.config.json': RULES,
  });

describe('an error that ends the process', () => {
  for (const [name, { code, cause, fix, notFix }] of Object.entries(CRASHES)) {
    it(`is kept and judged: ${name}`, async () => {
      const project = projectOf(code);
      assert.equal((await project.record(['app.js'])).exit, 1);
      const { json } = await project.json(['replay', 'last']);
      assert.deepEqual(
        [json.status, json.failure, json.cause.name, json.cause.line],
        ['same', 'remains', cause, 2],
        JSON.stringify(json),
      );
      const source = project.read('app.js');
      for (const [edit, failure] of [
        [fix, 'gone'],
        [notFix, 'remains'],
      ]) {
        project.write({ 'app.js': source });
        project.edit('app.js', ...edit);
        const [bare, replayed] = await Promise.all([project.node(['app.js']), project.json(['replay', 'last'])]);
        checkVerdict(replayed.json, { failed: bare.exit !== 0 }, { failure });
      }
    });
  }

  it('is kept where a package throws it for the only call under way', async () => {
    const project = projectOf(`async function subject() { require('proxy').pass(); ${PAUSE} }\nsubject();`, {
      'node_modules/proxy/index.js': "exports.pass = () => void setTimeout(() => { throw new Error('hung up'); }, 1);",
    });
    await project.record(['app.js']);
    const { json } = await project.json(['replay', 'last']);
    assert.deepEqual([json.status, json.failure, json.cause.package], ['same', 'remains', 'proxy']);
  });

  for (const crash of [
    "setTimeout(() => { throw new Error('x'); }, 1)",
    "fs.createReadStream('missing')",
    "fs.promises.readFile('missing')",
  ]) {
    it(`is not blamed on another call: ${crash}`, async () => {
      const project = projectOf(
        `async function subject() { fs.createReadStream(__filename); ${PAUSE} }\nsubject(); ${crash};`,
      );
      assert.equal((await project.record(['app.js'])).exit, 1);
      assert.deepEqual((await project.json(['list'])).json, []);
    });
  }
});
