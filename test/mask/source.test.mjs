import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { assertHidden, dumpBytes, maskedPrograms } from './programs.mjs';

const inSource = {
  'as a constant, a default, a comparison and a comment': {
    code: `import { createHmac } from 'node:crypto';
      import { settings } from './settings.mjs';
      const API_KEY = 'made-up-const-30'; // was: password=made-up-comment-31
      const quotes = /['"]/;
      function subject(typed) {
        const secret = process.env.UNSET ?? 'x', half = 4 / 2;
        kit.send(\`key \${API_KEY} or made-up-const-30\`, settings.db, createHmac('sha256', 'made-up-hmac-32').digest('hex'));
        const password = typed;
        return [password === 'swordfish', quotes.test(secret), half];
      }
      function unused() { return { clientSecret: process.env.CLIENT_SECRET || 'made-up\\'s-33' }; }
      subject('swordfish');`,
    files: { 'settings.mjs': "export const settings = { db: 'mysql://shop:made-up-url-34@db.example/shop' };" },
    secrets: ['made-up-const-30', 'made-up-comment-31', 'made-up-hmac-32', 's-33', 'made-up-url-34', 'swordfish'],
    value: [true, false, 2],
  },
  'as an argument with no name': {
    code: "function subject(user, password) { return kit.send(user, password); }\nsubject('ada', 'made-up-argument-35');",
    secrets: ['made-up-argument-35'],
  },
  "but never in a module's name": {
    given: { password: 'rate-table' },
    code: "import { rate } from './rate-table.mjs';\nfunction subject(form) { return rate * form.password.length; }\nsubject(given);",
    files: { 'rate-table.mjs': 'export const rate = 2;' },
    value: 20,
  },
};

maskedPrograms({ 'a secret that stands in the source': inSource });

const APP = `const SIGNING_KEY = 'made-up-signing-36';
const LIMIT = 5;
function subject(given) {
  return [given === SIGNING_KEY, given.length > LIMIT, 'Bearer made-up-inline-37'];
}
subject(SIGNING_KEY);
`;
const SECRETS = ['made-up-signing-36', 'made-up-inline-37'];

describe('a file that holds a secret', () => {
  it('is told apart from its edits', async () => {
    const project = new Project({ 'app.js': APP, 'seam.config.json': { rules: [{ method: 'app.js::subject' }] } });
    // Each process has stand-ins of its own.
    await Promise.all([project.record(['app.js']), project.record(['app.js'])]);
    assertHidden(dumpBytes(project), SECRETS);
    const shown = await project.cli(['show', '1']);
    assert.match(shown.stdout, /Bearer [a-z]{4}-/);
    assertHidden(shown.stdout, SECRETS);
    const replay = async () => (await project.json(['replay', '--all'])).json;

    const moved = APP.replace('const LIMIT', "const other = 'some-of-another-99';\nconst LIMIT");
    project.write({ 'app.js': `// Signs.\n${moved.replaceAll('SIGNING_KEY', 'KEY').replaceAll("'", '"')}` });
    const harmless = await replay();
    assert.deepEqual(
      harmless.map(({ status, changedFiles, notes }) => [status, changedFiles, notes]),
      Array(2).fill(['same', ['app.js'], []]),
    );
    assertHidden(JSON.stringify(harmless), SECRETS);

    project.edit('app.js', 'LIMIT = 5', 'LIMIT = 50');
    const [broken] = await replay();
    assert.deepEqual(broken.value.slice(0, 2), [true, false]);
    assert.deepEqual(broken.notes, [], 'no stand-in is in the difference');

    project.edit('app.js', '[given === KEY,', '[given,');
    const [telling] = await replay();
    assert.match(telling.notes[0], /If it is the same with --as-recorded, the edit is why\./);
  });

  it('is masked in its source map too', async () => {
    const project = new Project({
      'app.ts': APP.replace('(given)', '(given: string)'),
      'seam.config.json': { rules: [{ method: 'app.ts::subject' }] },
    });
    await project.record(['--import', 'tsx', 'app.ts']);
    assertHidden(dumpBytes(project), SECRETS);
    const { json } = await project.json(['replay', '1']);
    assert.deepEqual([json.status, json.changedFiles], ['same', []]);
  });
});

it('blames masking only where a stand-in is in the difference', async () => {
  const project = new Project({
    'app.js': `function next(n) { return n + 1; }
      function login(n) { const password = 'made-up-31'; return password.length + n + 1; }
      function echo(n) { const password = 'made-up-32'; return password + n + 1; }
      next(1); login(1); echo(1);`,
    'seam.config.json': { rules: [{ method: 'app.js::*' }] },
  });
  await project.record(['app.js']);
  project.write({ 'app.js': project.read('app.js').replaceAll('n + 1', 'n + 2') });
  const { json } = await project.json(['replay', '--all']);
  assert.deepEqual(
    json.map(({ status, notes }) => [status, /Masking may/.test(notes)]),
    [
      ['different', false],
      ['different', false],
      ['different', true],
    ],
  );
});
