import assert from 'node:assert/strict';
import { test } from 'node:test';
import { madeUp, writeDump } from '../dump/made-up.mjs';
import { Project } from '../support/project.mjs';

const project = new Project();
writeDump(project.path('.seam'), [madeUp(1), madeUp(2)]);

for (const [line, message] of Object.entries({
  '': 'Name a command',
  lsit: 'Did you mean list?',
  'list --colour': 'Unknown argument: colour',
  'list --inspect': 'Unknown argument: inspect',
  'list nowhere': 'cannot read nowhere: no such file or directory',
  show: 'show needs the number or id of a recording',
  'show .seam': 'show needs the number or id of a recording',
  'show 0': 'there is no recording 0: they are numbered 1 to 2',
  'show id-0': 'the ids of 2 recordings begin with id-0',
  'replay 3': 'there is no recording 3',
  'replay --inspect-brk 3': 'there is no recording 3',
  'replay gone.seam': 'cannot read gone.seam',
  'replay nowhere --all': 'cannot read nowhere',
  'replay 1 --all': 'give a recording or --all, not both',
  'replay .seam --dumpFile .seam': 'give PATH or --dumpFile, not both',
  'replay --json': '--json needs a recording',
  'replay 1 --timeout soon': '--timeout takes a number of milliseconds',
  'replay 1 --inspect=99999': '--inspect takes [host:]port',
})) {
  test(`"seam-agent ${line}" says what is wrong`, async () => {
    const { stderr, exit } = await project.cli(line.split(' ').filter(Boolean));
    assert.ok(stderr.startsWith(`seam-agent: ${message}`), stderr);
    assert.doesNotMatch(stderr, /^\s+at /m);
    assert.equal(exit, 2);
  });
}

test('--help names every command, and --version the version', async () => {
  const help = await project.cli(['--help']);
  for (const command of ['list', 'show', 'replay', 'init', 'check'])
    assert.ok(help.stdout.includes(`seam-agent ${command}`));
  assert.equal(help.exit, 0);
  assert.match((await project.cli(['--version'])).stdout, /^\d+\.\d+\.\d+\n$/);
});
