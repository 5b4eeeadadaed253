import { reports, roundTrips } from '../support/round-trip.mjs';

roundTrips('edits that reach the call from afar', {
  ...Object.fromEntries(
    [
      "const c = require('./c.cjs'); const MS = c.ttl * 1000;",
      "const c = require('./c.cjs'); const { ttl: MS } = c;",
      "const c = require('./c.cjs'); const { max: MS } = c.db;",
      "const { db: { max: MS } } = require('./c.cjs');",
      "const { ttl = 5 } = require('./c.cjs'); const MS = ttl;",
      "const MS = require('./c.cjs').ttl * 1000;",
      "const { ttl } = require('./c.cjs'); const ms = () => ttl * 1000; const MS = ms();",
    ].map((top) => [
      `an edit reaches a constant that is derived from another file: ${top}`,
      {
        files: { 'c.cjs': 'module.exports = { ttl: 1, db: { max: 1 } };' },
        cjs: `${top} const subject = () => MS; exports.done = report(subject);`,
        refactor: ['c.cjs', '{ ttl', '{ other: 2, ttl'],
        break: ['c.cjs', 'ttl: 1, db: { max: 1', 'ttl: 2, db: { max: 2'],
      },
    ]),
  ),
  'an edit reaches a constant of a closure that is derived from a default import': {
    files: { 'c.mjs': 'export default { ttl: 1 };' },
    code: `import c from './c.mjs'; function make() { const ms = c.ttl * 1000; const subject = () => ms; return subject; } await report(make());`,
    break: ['c.mjs', '1', '2'],
  },
  ...Object.fromEntries(
    [
      ['mjs', "export * from './a.mjs';"],
      ['mjs', "export { fee } from './a.mjs';"],
      ['cjs', "const { fee } = require('./a.cjs'); module.exports = { fee };"],
      ['cjs', "module.exports = { ...require('./a.cjs') };"],
      ['cjs', "module.exports = require('./a.cjs');"],
    ].map(([ending, barrel]) => {
      const fee = (n) => `${ending === 'mjs' ? 'export const ' : 'exports.'}fee = (n) => n * ${n};`;
      const files = {
        [`a.${ending}`]: fee(2),
        [`b.${ending}`]: fee(3),
        [`c.${ending}`]: fee(2),
        [`i.${ending}`]: barrel,
      };
      const main =
        ending === 'mjs'
          ? { code: "import { fee } from './i.mjs'; const subject = () => fee(2); await report(subject);" }
          : {
              cjs: "const { fee } = require('./i.cjs'); const subject = () => fee(2); exports.done = report(subject);",
            };
      const edits = { refactor: [`i.${ending}`, './a', './c'], break: [`i.${ending}`, './a', './b'] };
      return [`a file passes on another implementation: ${barrel}`, { files, ...main, ...edits }];
    }),
  ),
  'a constant from a copy of an edited module is not taken as the same': {
    files: { 'c.cjs': 'module.exports = { ttl: 1 };' },
    cjs: `const all = { ...require('./c.cjs') }; const MS = all.ttl; const subject = () => MS; exports.done = report(subject);`,
    edit: ['c.cjs', '1', '2'],
    check: reports('incomplete', 'unrecorded', /MS/),
  },
  'an edited constant that is given to a package': {
    code: `import { send } from 'kit'; const OPTIONS = { retry: { ms: 60 * 1000 } };
      const subject = () => send({ options: OPTIONS }); await report(subject);`,
    refactor: ['60 * 1000', '60000'],
    break: ['60 * 1000', '30000'],
  },
  'an edited constant that is returned': {
    code: `const DEFAULTS = { size: 1, old: true }; const subject = () => DEFAULTS; await report(subject);`,
    refactor: ['size: 1', 'size: 2 - 1'],
    break: [', old: true', ''],
  },
  'an edited export of a module that is given to a package': {
    files: { 'c.cjs': 'module.exports = { port: 1 };' },
    cjs: `const c = require('./c.cjs'); const subject = () => require('kit').send(c); exports.done = report(subject);`,
    break: ['c.cjs', '1', '2'],
  },
});
