import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { checkout } from '../support/project.mjs';
import { projectWith, recordedMethods } from './support.mjs';

const lib = `function price(order, { rate = 1 } = {}) {
  // A comment.
  if (order.gift) {
    order.total = 0;
    return 0;
  }
  let total = 0;
  for (const line of order.lines) {
    total += line.cents * rate;
  }
  if (total > 0) {
    return total;
  }
  console.log('empty');
  throw new Error('empty');
}
const unused = async (order) => {
  await order.save();
  return order.id;
};
class Cart {
  add(line) {
    switch (line.cents) {
      case 1:
        if (line.cents > 0) break
        line.never()
        line.nor = 1
    }
    try {
      if (!line.free) throw new Error('dear');
      if (line.a.b) {
        line.c();
      }
      line.d();
    } catch {
      line.caught = true;
    }
    if (line.gift) line.wrap()
    line.added = true
    return [line].map((each) => each.cents);
  }
  clear() {
    this.lines = [];
  }
}
`;
const use = 'price({ lines: [{ cents: 1 }] }); new Cart().add({ cents: 1 });';

function coveredProject() {
  return projectWith('*::price', {
    'package.json': { type: 'module' },
    'lib.mjs': `${lib}export { price, unused, Cart };\n`,
    'old.cjs': `${lib.replaceAll('\n', '\r\n')}module.exports = { price, unused, Cart };\n`,
    'typed.ts': `interface Unused {\n  a: number;\n}\n${lib}export { price, unused, Cart };\n`,
    'all.test.mjs': `import test from 'node:test'; import * as lib from './lib.mjs'; import old from './old.cjs';
      test('prices', () => { for (const { price, Cart } of [lib, old]) { ${use} } });`,
    'typed-app.mjs': `import { price, Cart } from './typed.ts'; ${use}`,
  });
}

/** For each file, the lines that never ran, and how many functions there are and ran. */
function summaryOf(lcov) {
  const files = lcov.split('end_of_record').filter((part) => /^SF:.*(?:lib|old|typed)\.\w+$/m.test(part));
  return files.map((part) => part.match(/^(?:SF:.*|DA:\d+,0|FN[FH]:\d+)$/gm).join(' '));
}

async function assertSameReport(project, run, files) {
  const bare = await run([]);
  assert.equal(bare.length, files);
  assert.match(bare[0], /DA:\d+,0/);
  assert.deepEqual(await run(['--import', 'seam-agent']), bare);
  assert.equal(recordedMethods(project).length, files);
}

function underC8(project, args) {
  return async (agent) => {
    const c8 = [path.join(checkout, 'node_modules/c8/bin/c8.js'), '--reporter=lcovonly', process.execPath];
    const run = await project.node([...c8, ...agent, ...args]);
    assert.equal(run.exit, 0, run.stderr);
    assert.doesNotMatch(run.stderr, /coverage/i);
    return summaryOf(project.read('coverage/lcov.info'));
  };
}

test('c8 reports the same lines and functions', async () => {
  const project = coveredProject();
  await assertSameReport(project, underC8(project, ['all.test.mjs']), 2);
});

test('c8 reports the same lines and functions of TypeScript under tsx', async () => {
  const project = coveredProject();
  await assertSameReport(project, underC8(project, ['--import', 'tsx', 'typed-app.mjs']), 1);
});

test("Node's test runner reports the same lines and functions", async () => {
  const project = coveredProject();
  const run = async (agent) => {
    const flags = ['--test', '--experimental-test-coverage', '--test-reporter=lcov'];
    return summaryOf((await project.node([...agent, ...flags, 'all.test.mjs'])).stdout);
  };
  await assertSameReport(project, run, 2);
});
