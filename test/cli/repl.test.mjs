import assert from 'node:assert/strict';
import { test } from 'node:test';
import { complete } from '../../dist/cli/repl/completion.js';
import { madeUp } from '../dump/made-up.mjs';
import { recorded } from '../process/recorded.mjs';
import { RunningCommand } from '../process/running.mjs';

const source = `function half(n) {
  if (n % 2) throw new RangeError('odd');
  return n / 2;
}`;
const options = { timeout: 120_000 };
const project = await recorded(source, 'half', [[4], [5]]);

/** What each line printed. */
async function answers(lines, args = []) {
  const { stdout, stderr, exit } = await project.cli(['replay', ...args], { input: lines.join('\r\n') });
  assert.equal(exit, 0);
  return { printed: stdout.split(/^seam> .*\n/m).slice(1, lines.length + 1), stderr };
}

test('each command, and its short form, answers piped input in order', async () => {
  const { printed } = await answers(['list', 'errors', 'replay 1', 'replay all', 'show 2', 'help']);
  assert.match(printed[0], /^#.*\n1 .* returned\n2 .* threw RangeError: odd {2}at src\/lib\.js:2\n$/);
  assert.match(printed[1], /^#.*\n2 .* threw RangeError: odd {2}at src\/lib\.js:2\n$/);
  assert.equal(printed[2], '#1 src/lib.js::half  same\n  returned 2\n');
  assert.match(printed[3], /2 recordings: 2 same\n$/);
  assert.match(printed[4], /Arguments\n {2}1: 5\n/);
  assert.match(printed[5], /^replay N, -rs N +Replay a recording$/m);
  assert.deepEqual(
    (await answers(['-a', '-er', '-rs 1', '-rsa'], ['--dumpFile', '.seam'])).printed,
    printed.slice(0, 4),
  );
});

test('a mistake is explained, and the REPL goes on', async () => {
  const { printed, stderr } = await answers(['lisst', 'show', '-rs 9', 'list 1', '', '-rs 1']);
  assert.equal(
    stderr,
    `\
seam-agent: unknown command lisst: did you mean list? \`help\` lists the commands
seam-agent: show takes the number or id of one recording, as in \`show 1\`
seam-agent: there is no recording 9: they are numbered 1 to 2
seam-agent: list takes no argument
`,
  );
  assert.match(printed[5], /returned 2/);
});

test('the REPL sees edits and new recordings, and -q ends it while its input is open', options, async (t) => {
  const own = await recorded(source, 'half', [[4]]);
  const command = new RunningCommand(t, own, ['replay']);
  command.type('-rs 1');
  await command.until('stdout', /returned 2/);
  await own.record(['app.js']);
  own.edit('src/lib.js', 'n / 2', 'n / 4');
  for (const line of ['list', '-rs 2', '-q', 'help']) command.type(line);
  assert.equal(await command.exit, 0);
  assert.match(command.stdout, /#2 \S+ {2}different\n {2}returned 1\n.*seam> -q\n$/s);
});

test('on a terminal, history outlasts the REPL and Ctrl-C ends only the replay', options, async (t) => {
  const own = await recorded(source, 'half', [[4]]);
  // Pipes that claim to be a terminal get readline's line editing, with no native code for a real one.
  own.write({ 'terminal.cjs': 'process.stdin.isTTY = process.stdout.isTTY = true;' });
  const env = { NODE_OPTIONS: '--require ./terminal.cjs', FORCE_COLOR: '0', SEAM_REPL_HISTORY: own.path('history') };
  const first = new RunningCommand(t, own, ['replay'], env);
  first.child.stdin.write('-rs 1\r');
  await first.until('stdout', /returned 2/);
  first.child.stdin.write('\x04');
  assert.equal(await first.exit, 0);

  own.edit('src/lib.js', 'return', "console.log('looping'); for (;;); return");
  const second = new RunningCommand(t, own, ['replay', '--timeout', '0'], env);
  second.child.stdin.write('\x1b[A\r');
  await second.until('stdout', /looping/);
  second.child.stdin.write('\x03');
  await second.until('stdout', /Interrupted.*seam> /s);
  second.child.stdin.write('quit\r');
  assert.equal(await second.exit, 0);
  assert.equal(own.read('history'), 'quit\n-rs 1\n');
});

test('commands, numbers and ids are completed', () => {
  const catalog = { entries: [1, 2].map((index) => ({ index, summary: madeUp(index).summary })) };
  assert.deepEqual(complete(catalog, 're'), [['replay ', 'replay all'], 're']);
  assert.deepEqual(complete(catalog, 'replay '), [['all', 'last', '1', '2'], '']);
  assert.deepEqual(complete(catalog, 'show id-'), [['id-0001', 'id-0002'], 'id-']);
  assert.deepEqual(complete(catalog, 'list '), [[], '']);
});
