// Runs small functions bare, rewritten but idle, and recorded, and compares what each run observes.
import assert from 'node:assert/strict';
import { Project } from '../support/project.mjs';

const APP = `
const { types } = require('node:util');
const frames = ({ stack }) => stack.split('\\n').filter((line) => line.includes('cases.cjs'))
  .map((line) => line.replace(/[^ (]*cases.cjs:(\\d+):\\d+/, 'line $1').trim());
(async () => {
  const seen = [];
  for (const { subject } of require('./cases.cjs')) {
    try {
      const result = subject.call({});
      seen.push({ value: await (types.isGeneratorObject(result) ? result.next() : result) });
    } catch (error) {
      seen.push({ message: error.message, frames: frames(error) });
    }
  }
  console.log(JSON.stringify(seen));
})();
`;

function methodOf(body) {
  const head = `${/\bawait\b/.test(body) ? 'async ' : ''}${/\byield\b/.test(body) ? '*' : ''}`;
  return `{ ${head}subject() { ${body}\n} },`;
}

/** Each case is the body of a function. Gives what the bare run saw of each: `{ value }` or `{ message, frames }`. */
export async function assertUnchanged(cases, keys = ['value', 'message', 'frames']) {
  const project = new Project({
    'app.cjs': APP,
    'cases.cjs': `module.exports = [\n${cases.map(methodOf).join('\n')}\n];`,
  });
  const bare = await project.node(['app.cjs']);
  assert.equal(bare.exit, 0, bare.stderr);
  const expected = JSON.parse(bare.stdout);
  for (const [run, delayedStart] of Object.entries({ idle: 1e9, recorded: 0 })) {
    project.write({ 'seam.config.json': { rules: [{ method: 'cases.cjs::subject' }], delayedStart } });
    const { stdout, stderr } = await project.record(['app.cjs']);
    assert.doesNotMatch(stderr, /cannot be|recorder failed|could not/);
    const changed = JSON.parse(stdout).flatMap((seen, i) => {
      const [before, after] = [expected[i], seen].map((each) => JSON.stringify(keys.map((key) => each[key])));
      return before === after ? [] : `${JSON.stringify(cases[i])}\n  bare: ${before}\n  ${run}: ${after}`;
    });
    assert.ok(changed.length === 0, changed.join('\n'));
  }
  return expected;
}
