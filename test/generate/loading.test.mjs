import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Codebase } from '../../dist/replay/generate/source/codebase.js';
import { Project } from '../support/project.mjs';

const INERT = [
  `const pg = require('pg'); exports.f = () => new pg.Pool();`,
  `const T = new Map([['a', 1]]); T.set('b', 2); module.exports = Object.freeze({ T, f() { fetch('x'); } });`,
  `const twice = (n) => n * 2; exports.T = [1, 2].map(twice);`,
  `function main() { fetch('x'); } if (require.main === module) main();`,
  `import { fileURLToPath } from 'node:url'; if (process.argv[1] === fileURLToPath(import.meta.url)) fetch('x');`,
  `class S { constructor() { this.n = 0; } f() { fetch('x'); } } module.exports = new S();`,
  `exports.root = require('node:path').join(__dirname, 'a');`,
];

const ACTIVE = [
  `const { Pool } = require('pg'); const pool = new Pool();`,
  `import 'pg';`,
  `function main() {} main();`,
  `console.log('up');`,
  `const open = () => require('net').connect(1); const make = () => open(); exports.socket = make();`,
  `class S { constructor() { this.f(); } f() { fetch('x'); } } module.exports = new S();`,
  `class S { static t = setInterval(() => {}); }`,
  `import { open } from './opens.js'; export const socket = open();`,
  `export * from './starts.js';`,
  `import x from '#alias';`,
  `await 1;`,
  `if (require.main !== module) fetch('x');`,
  `const data = require('fs').readFileSync('a');`,
];

test('a file is safe to import only where its text shows that loading it does nothing', () => {
  const programs = [...INERT, ...ACTIVE];
  const fileOf = (i) => `${i}.${/\b(import|export|await)\b/.test(programs[i]) ? 'mjs' : 'cjs'}`;
  const { root } = new Project({
    ...Object.fromEntries(programs.map((code, i) => [fileOf(i), code])),
    'opens.js': `export const open = () => fetch('x');`,
    'starts.js': `setTimeout(() => {});`,
  });
  const codebase = new Codebase(root);
  const isInert = (_, i) => !codebase.loadingOf(codebase.todayOf({ file: fileOf(i) })).effect;
  assert.deepEqual(programs.filter(isInert), INERT);
});
