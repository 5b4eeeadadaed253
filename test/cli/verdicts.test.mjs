import assert from 'node:assert/strict';
import { test } from 'node:test';
import { recorded } from '../process/recorded.mjs';
import { shopAfter } from './shop.mjs';

const source = `// Labels for the shelves.
function label(item) {
  const name = item.name.trim();
  return { name };
}`;
const BUG = 'const name = item.name.trim();';
const FAILURE = "TypeError: Cannot read properties of undefined (reading 'trim')";

async function edited(line) {
  const project = await recorded(source, 'label', [[{}]]);
  project.edit('src/lib.js', BUG, line);
  return project;
}

async function editedShop(line) {
  const project = await shopAfter(['/orders/7']);
  project.edit('app.js', 'try {', `try {\n    ${line}`);
  return project;
}

const report = async (project, ...args) => (await project.cli(args.length > 0 ? args : ['replay', 'last'])).stdout;

test('a fix reads as good news, and ends with the next step', async () => {
  assert.equal(
    await report(await edited("const name = item.name?.trim() ?? 'none';")),
    `\
#1 src/lib.js::label  different
  The failure is gone. The call no longer throws ${FAILURE} (src/lib.js:3)
  returned {
    name: 'none'
  }
  The source has changed since the recording: src/lib.js

  Next, \`npx seam-agent verify --accept\` makes this recording a regression test.
  Then \`npx seam-agent gen-tests\` writes it as a test file.
`,
  );
});

test('a fixed request says what it answers now, then what was assumed, and nothing twice', async () => {
  const project = await editedShop("if (req.params.id !== '1') return res.status(404).json(Date.now());");
  const text = await report(project);
  assert.match(text, /^#1.*\n {2}The failure is gone\. The request now answers 404, where it answered 500\.\n/);
  assert.match(text, /\n {2}Assumed.*\n +call +res\.status\(404\) +app\.js:6\n +clock +Date\.now\(\) +app\.js:6\n/);
  assert.equal(text.split('res.status(404)').length, 2, text);
  assert.doesNotMatch(text, /returned|- recorded/);
  const [{ failure, response, assumed }] = (await project.json(['verify'])).json.results;
  assert.deepEqual(
    [failure, response, assumed.map(({ kind }) => kind)],
    ['gone', { status: 404 }, ['call', 'clock', 'call']],
  );
});

test("a failure that remains, or gives way to another, is shown at today's place", async () => {
  const remains = await report(await edited(`console.log('here');\n  ${BUG}`));
  assert.ok(remains.includes(`\n  The failure remains: ${FAILURE}\n    at label (src/lib.js:4)\n`), remains);
  const project = await edited("\n  throw new RangeError('no name');");
  assert.match(
    await report(project),
    /in another way: RangeError: no name\n +at label \(src\/lib\.js:4\)\n +The recorded cause is TypeError/,
  );
  const { json } = await project.json(['replay', '1']);
  assert.deepEqual([json.failure, json.causeNow.line], ['other', 4]);
});

test('a replay that needs an answer prints a file and a command, which take it on', async () => {
  const project = await editedShop('if (!req.app.knows(req.params.id)) return res.sendStatus(404);');
  const text = await report(project);
  assert.match(text, /^#1.*\n {2}The replay stopped before it could tell whether the failure is gone/);
  const [, file, command] = /save this as answers\.cjs.*?\n(.*)Then run: npx seam-agent (.*)\n$/s.exec(text);
  assert.match((await project.json(['replay', '1'])).json.answersFile, /req\.app\.knows/);
  project.write({ 'answers.cjs': file });
  assert.match(
    await report(project, ...command.split(' ')),
    /The failure is gone.*answer +req\.app\.knows.*with the same --answers/s,
  );
});

test('verify and its JUnit file say plainly that an accepted bug is back', async () => {
  const fix = "const name = 'none';";
  const project = await edited(fix);
  assert.match(await report(project, 'verify', '--accept'), /Accepted the fix of 1 failure.*\n.*gen-tests/);
  assert.match(await report(project), /A fix has been accepted for this recording/);
  project.edit('src/lib.js', fix, BUG);
  const back = `The bug is back, though its fix was accepted: ${FAILURE}`;
  assert.ok((await report(project, 'verify', '--junit', 'junit.xml')).includes(back));
  assert.ok(project.read('junit.xml').includes(`message="${back}"`));
  assert.ok((await report(project)).includes(back));
});
