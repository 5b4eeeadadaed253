import assert from 'node:assert/strict';
import { fixes } from './support.mjs';

const remains = (edit) => ({ edit, failure: 'remains' });
const unknown = (edit) => ({ edit, failure: 'unknown' });
const LINE = 'return user.name;';

fixes('whether the failure is gone', {
  'a row that is missing': {
    code: `const db = require('db');
      async function subject() {
        let user = await db.one('select none');
        ${LINE}
      }
      exports.call = subject;`,
    check: ({ cause }) => assert.deepEqual([cause.name, cause.file, cause.line], ['TypeError', 'p0/main.cjs', 4]),
    edits: {
      'a guard': { edit: [LINE, `if (!user) return null; ${LINE}`], assumed: [] },
      'a log line above the bug': {
        ...remains([LINE, `db.log('reading');\n${LINE}`]),
        check: ({ causeNow }) => assert.equal(causeNow.line, 5),
      },
      'another mistake': { edit: [LINE, 'return user.profile.name;'], failure: 'other' },
      'an error of its own': { edit: [LINE, "throw new Error('no such user');"], failure: 'other' },
      'the same query again': unknown([LINE, `user ??= await db.one('select none'); ${LINE}`]),
      'another spelling of the query': unknown(["'select none'", "'select  none'"]),
      'another function for the query': unknown([
        "await db.one('select none')",
        "(await db.query('select none')).rows[0]",
      ]),
      'a catch clause that hides the mistake': {
        edit: [LINE, `try { ${LINE} } catch { throw new Error('later'); }`],
        failure: 'remains',
      },
      'the bug moved into a callback': remains([
        LINE,
        `return new Promise((resolve, reject) => db.run('x', (error) => { try { resolve(user.name); } catch (e) { reject(e); } }));`,
      ]),
    },
  },
  'own code that the recording does not know': {
    code: `const steps = []; steps.push((user) => user.name);
      const subject = (user) => steps.at(-1)(user);
      exports.call = () => subject();`,
    edits: { 'is not taken for an outside call': unknown(['[];', '[]; steps.push(() => 1);']) },
  },
  'a query that is refused': {
    code: `const db = require('db');
      async function subject(id) {
        await db.query('selec 1');
        return 'saved';
      }
      exports.call = () => subject();`,
    check: ({ cause }) =>
      assert.deepEqual(cause, { name: 'Error', message: 'syntax error', file: 'p2/main.cjs', line: 3, package: 'db' }),
    edits: {
      'only the database can judge another query': {
        ...unknown(["'selec 1'", "'selec 2'"]),
        check: ({ answersFile }) => assert.match(answersFile, /"db.query": .*\(argument1\) =>/),
      },
      'nor may another function send it': unknown(['db.query', 'db.one']),
      'a guard before it': { edit: ['await db', "if (!id) return 'no id'; await db"] },
      'the error is handled by its class': {
        edit: [
          "await db.query('selec 1');",
          "try { await db.query('selec 1'); } catch (error) { if (error instanceof db.Refused) return 'refused'; throw error; }",
        ],
        check: ({ notes }) => assert.match(`${notes}`, /still arises, and the code now handles it/),
      },
      'the error is logged and thrown again': remains([
        "'selec 1')",
        "'selec 1').catch((error) => { db.log(error); throw error; })",
      ]),
    },
  },
  'a refused query, and a later call of another object': {
    code: `const db = require('db');
      async function subject() { const row = await db.query('selec 1'); await row.one(); }
      exports.call = () => subject();`,
    edits: {
      'its method takes the place of both': unknown([
        "const row = await db.query('selec 1'); await row.one();",
        "await db.one('selec 1');",
      ]),
    },
  },
  'a failure that comes late': {
    code: `const query = require('node:util').promisify(require('db').run);
      async function subject() { await query('selec 1'); return 'saved'; }
      exports.call = subject;`,
    edits: { 'is not waited for': unknown(["await query('selec 1');", "query('selec 1').catch(() => {});"]) },
  },
  'a callback that gets an error': {
    code: `const db = require('db');
      function subject(done) {
        db.run('select none', (error, rows) => (rows.length === 0 ? done(new Error('no rows')) : done(null, rows)));
      }
      exports.call = require('node:util').promisify(subject);`,
    edits: {
      'gets a value': { edit: ["done(new Error('no rows'))", 'done(null)'], assumed: ['call'] },
      'gets it after a log line': remains(['(rows.length', "(db.log('x'), rows.length"]),
      'gets another': { edit: ['no rows', 'none'], failure: 'other' },
    },
  },
  'an error that the rule counts though it is caught': {
    rule: { caught: true },
    code: `async function subject(text) { return Promise.resolve(text).then((each) => JSON.parse(each)).catch(() => 'bad'); }
      exports.call = async () => { if ((await subject('')) === 'bad') throw new Error('it was caught'); };`,
    edits: {
      'no longer arises': { edit: ['parse(each)', "parse(each || '1')"], volatile: true },
      'arises after a log line': remains(['return Promise', "require('db').log(); return Promise"]),
    },
  },
});
