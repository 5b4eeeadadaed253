import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, it } from 'node:test';
import { parse } from 'jsonc-parser';
import { Project } from '../support/project.mjs';

const FILE = '.vscode/launch.json';

function configurationsIn(project) {
  const errors = [];
  const { configurations } = parse(project.read(FILE).replace(/^\ufeff/, ''), errors, { allowTrailingComma: true });
  assert.deepEqual(errors, []);
  return configurations;
}

/** Whether `after` is `before` with bytes put in. */
function keeps(before, after) {
  let kept = 0;
  for (const byte of after) if (byte === before[kept]) kept++;
  return kept === before.length;
}

describe('init --vscode', () => {
  it('adds a configuration that attaches to the port on which the replay listens', async () => {
    const project = new Project();
    assert.equal((await project.cli(['init', '--vscode'])).exit, 0);
    const [{ program, args, attachSimplePort }] = configurationsIn(project);
    assert.deepEqual(args, ['replay', 'last', `--inspect-cause=${attachSimplePort}`]);
    assert.ok(fs.existsSync(program.replace(/^\$\{workspaceFolder\}/, project.root)));
    assert.ok(fs.existsSync(project.path('seam.config.json')));
  });

  const FILES = {
    'a comment beside the last entry': '{\n  "configurations": [\n    { "name": "mine" } // the app\n  ]\n}\n',
    'trailing commas': '{"configurations": [{ "name": "mine", }, /* more */ ],}',
    'an entry that is commented out': '{\n  "configurations": [\n    // { "name": "old" }\n  ]\n}',
    'no list': '{ "version": "0.2.0" }',
    'only a comment': '// nothing yet',
    'a legacy code page': Buffer.from('// größer\n{ "configurations": [] }', 'latin1'),
  };
  for (const [name, content] of Object.entries(FILES)) {
    it(`keeps a file with ${name}, and adds nothing a second time`, async () => {
      const project = new Project({ [FILE]: content, 'seam.config.yaml': 'rules: []' });
      const first = await project.json(['init', '--vscode']);
      const after = fs.readFileSync(project.path(FILE));
      assert.ok(keeps(Buffer.from(content), after));
      assert.equal(configurationsIn(project).at(-1).name, first.json.launch.name);
      const second = await project.json(['init', '--vscode']);
      assert.deepEqual([first.json.launch.added, second.json.launch.added, second.exit], [true, false, 0]);
      assert.deepEqual([fs.readFileSync(project.path(FILE)), project.read('seam.config.yaml')], [after, 'rules: []']);
    });
  }

  it('follows the line endings and the indentation, after a byte-order mark', async () => {
    const project = new Project({
      [FILE]: '\ufeff{\r\n\t"configurations": [\r\n\t\t{ "name": "mine" }\r\n\t]\r\n}\r\n',
    });
    await project.cli(['init', '--vscode']);
    const text = project.read(FILE);
    assert.ok(text.startsWith('\ufeff{\r\n\t"configurations": [\r\n\t\t{ "name": "mine" },\r\n\t\t{\r\n\t\t\t"name"'));
    assert.doesNotMatch(text, /[^\r]\n|^ /m);
  });

  it("uses the folder .vscode at a workspace's root", async () => {
    const project = new Project({ 'package.json': { workspaces: ['api'] }, 'api/package.json': {}, [FILE]: '{}' });
    await project.cli(['init', '--vscode'], { cwd: project.path('api') });
    assert.match(configurationsIn(project)[0].cwd, /^\$\{workspaceFolder\}\/api$/);
  });

  it('refuses a file that it cannot read, and writes nothing', async () => {
    for (const [content, fault] of [
      ['{\n  "version": "0.2.0"\n  "configurations": []\n}', /launch\.json:3:3: comma expected/],
      ['{ "configurations": {} }', /launch\.json:1:21: "configurations" must be a list/],
      ['[]', /launch\.json:1:1: it must hold an object/],
      [Buffer.from('\ufeff{}', 'utf16le'), /save it as UTF-8/],
    ]) {
      const project = new Project({ [FILE]: content });
      const { stderr, exit } = await project.cli(['init', '--vscode']);
      assert.match(stderr, fault);
      assert.deepEqual([exit, fs.readFileSync(project.path(FILE))], [2, Buffer.from(content)]);
      assert.ok(!fs.existsSync(project.path('seam.config.json')));
    }
  });
});
