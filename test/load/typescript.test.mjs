import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { readWorkingSource } from '../../dist/instrument/load/working-source.js';
import { checkout } from '../support/project.mjs';
import {
  assertUnharmed,
  needsTypeStripping,
  projectWith,
  recordedMethods,
  recordedSource,
  withTypeScript5,
} from './support.mjs';

const place = "/plan\\.[cm]?ts:\\d+:\\d+/.exec(String(new Error('here').stack))";
const planner = `interface User {
  tier: number;
}
class Planner {
  base: number = 10;
  plan(user: User): unknown[] {
    const double = (n: number) => n * 2;
    return [double(this.base) * user.tier, String(${place}), () => import('node:os')].slice(0, 2);
  }
}
`;
const tiers = 'export const enum Tier { Basic, Gold }\n';
const call = 'console.log(new Planner().plan({ tier: 2 }));';
const tsconfig = {
  compilerOptions: { target: 'es2020', module: 'nodenext', types: [], lib: ['es2020', 'dom'], skipLibCheck: true },
};

const tsx = ['--import', 'tsx'];
const agent = ['--import', 'seam-agent'];
const byTsx = {
  plan: `${tiers}export const url = import.meta.url;\n${planner}export { Planner };`,
  from: './plan.ts',
  toolchain: 'tsx',
};
const byTsNode = {
  plan: `${tiers}${planner.replace("import('node:os')", 'Tier.Gold')}export { Planner };`,
  from: './plan',
  toolchain: 'ts-node',
};
const byNode = {
  plan: `${planner}export { Planner };`,
  from: './plan.ts',
  toolchain: 'node',
  skip: needsTypeStripping,
};
const byNodeAsCommonJs = { ...byNode, plan: `${planner}module.exports = { Planner };`, type: 'commonjs' };
const strip = ['--experimental-strip-types'];
const canTransform = process.allowedNodeEnvironmentFlags.has('--experimental-transform-types');
const throughOptions = { agentEnv: { NODE_OPTIONS: '--import seam-agent' } };
const binOf = (file) => path.join(checkout, 'node_modules', file);

const setUps = {
  'tsx after the agent, ES modules': { ...byTsx, flags: tsx, type: 'module' },
  'tsx after the agent, CommonJS': { ...byTsx, flags: tsx },
  'tsx after --require, ES modules': { ...byTsx, flags: tsx, type: 'module', preload: '--require' },
  'tsx before the agent, ES modules': { ...byTsx, flags: tsx, type: 'module', agentFlags: [...tsx, ...agent] },
  'tsx before the agent, CommonJS': { ...byTsx, flags: tsx, agentFlags: [...tsx, ...agent] },
  'the tsx command': {
    ...byTsx,
    flags: [binOf('tsx/dist/cli.mjs')],
    type: 'module',
    agentFlags: [binOf('tsx/dist/cli.mjs'), ...agent],
  },
  'the tsx command and NODE_OPTIONS': { ...byTsx, flags: [binOf('tsx/dist/cli.mjs')], ...throughOptions },
  'ts-node/register and --require': { ...byTsNode, flags: ['-r', 'ts-node/register'], preload: '--require' },
  'ts-node/register and --import': { ...byTsNode, flags: ['-r', 'ts-node/register/transpile-only'] },
  'the ts-node command': { ...byTsNode, flags: [binOf('ts-node/dist/bin.js'), '-T'], ...throughOptions },
  "ts-node's ES module loader": {
    ...byTsNode,
    flags: ['--enable-source-maps', '--loader', 'ts-node/esm'],
    type: 'module',
    from: './plan.js',
  },
  'type stripping, ES modules': { ...byNode, flags: strip, type: 'module' },
  'type stripping, no declared format': { ...byNode, flags: strip },
  'type stripping, required CommonJS': {
    ...byNodeAsCommonJs,
    flags: strip,
    app: `const { Planner } = require('./plan.ts'); ${call}`,
  },
  'type stripping, imported CommonJS': {
    ...byNodeAsCommonJs,
    flags: strip,
    app: `import('./plan.ts').then(({ Planner }) => { ${call} });`,
  },
  '--experimental-transform-types': {
    ...byNode,
    plan: tiers + byNode.plan,
    flags: ['--experimental-transform-types'],
    type: 'module',
    skip: needsTypeStripping || (!canTransform && 'this Node has no --experimental-transform-types'),
  },
};

for (const [name, { plan, from, flags, type, app, toolchain, agentFlags, skip, ...how }] of Object.entries(setUps)) {
  test(`${name}: recorded with true stack lines, and compiled alike in another folder`, { skip }, async () => {
    const files = {
      'package.json': { type },
      'tsconfig.json': tsconfig,
      'plan.ts': plan,
      'app.ts': app ?? `import { Planner } from '${from}';\n${call}`,
    };
    const [project, copy] = [files, files].map((each) => withTypeScript5(projectWith('plan.ts::Planner.plan', each)));
    const agentArgs = how.agentEnv || agentFlags ? [...(agentFlags ?? flags), 'app.ts'] : undefined;
    // Stripping leaves no source map, so the columns are those of the rewritten code, as in plain JavaScript.
    if (flags === strip) for (const each of [project, copy]) each.edit('plan.ts', ':\\d+:\\d+', ':\\d+');
    const { bare } = await assertUnharmed(project, [...flags, 'app.ts'], { ...how, agentArgs });
    assert.match(bare.stdout, /40, 'plan\.ts:(?:8|9|10)\b/);
    assert.deepEqual(recordedMethods(project), ['plan.ts::Planner.plan']);

    const recorded = recordedSource(project, 'plan.ts');
    assert.equal(recorded.toolchain.name, toolchain);
    assert.deepEqual(readWorkingSource(copy.root, 'plan.ts', recorded.toolchain), recorded);
    copy.edit('plan.ts', 'n * 2', 'n * 3');
    assert.equal(
      readWorkingSource(copy.root, 'plan.ts', recorded.toolchain).code,
      recorded.code.replace(/(n ?\* ?)2/, '$13'),
    );
    copy.edit('plan.ts', 'n * 3', 'n * ;');
    assert.throws(() => readWorkingSource(copy.root, 'plan.ts', recorded.toolchain), /plan\.ts[:(](?:7|8|9)\b/);
  });
}

for (const maps of [['--sourceMap'], ['--inlineSourceMap', '--inlineSources']]) {
  test(`tsc ${maps.join(' ')}: the rule and the stack name the source`, async () => {
    const project = projectWith('src/plan.ts::Planner.plan', {
      'tsconfig.json': { compilerOptions: { ...tsconfig.compilerOptions, rootDir: 'src', outDir: 'dist' } },
      'src/plan.ts': byTsNode.plan,
      'app.cjs': `const { Planner } = require('./dist/plan.js'); ${call}`,
    });
    const built = await withTypeScript5(project).node(['node_modules/typescript/bin/tsc', ...maps]);
    assert.equal(built.exit, 0, built.stdout);
    const { bare } = await assertUnharmed(project, ['--enable-source-maps', 'app.cjs']);
    assert.match(bare.stdout, /plan\.ts:9:/);
    const recorded = recordedSource(project, 'dist/plan.js');
    const { sources, sourcesContent } = JSON.parse(recorded.map);
    assert.deepEqual([sources, sourcesContent, recorded.toolchain], [['src/plan.ts'], [byTsNode.plan], undefined]);
    assert.deepEqual(readWorkingSource(project.root, 'dist/plan.js'), recorded);
  });
}

test('tsx: CommonJS and ES modules that load each other are all recorded', async () => {
  const project = projectWith('*::work*', {
    'plain.ts': 'export const workPlain = (n: number) => n;',
    'old.cts': 'export const workOld = (n: number) => n;',
    'lowered.js': 'export const workLowered = (n) => n;',
    'required.mts': 'export const workRequired = (n: number) => n;',
    'requirer.cjs': "console.log(require('./required.mts').workRequired(1), require('./lowered.js').workLowered(2));",
    'app.mts': `import './requirer.cjs'; import { workPlain } from './plain.ts'; import old from './old.cts';
      console.log(workPlain(3), old.workOld(4));`,
  });
  await assertUnharmed(project, [...tsx, 'app.mts']);
  assert.equal(new Set(recordedMethods(project)).size, 4);
  for (const file of ['plain.ts', 'old.cts', 'lowered.js', 'required.mts']) {
    const recorded = recordedSource(project, file);
    assert.equal(readWorkingSource(project.root, file, recorded.toolchain).code, recorded.code);
  }
});

test('type stripping: a stack names a file as it does without the agent', { skip: needsTypeStripping }, async () => {
  const where = "console.log(new Error().stack.split('\\n')[1].replace(/:\\d+\\)?$/, '') as string);";
  const project = projectWith('app.mts::work', {
    'imported.cts': `${where} require('./required.cts');`,
    'required.cts': where,
    'app.mts': `import './imported.cts'; const work = () => 1; work(); ${where}`,
  });
  await assertUnharmed(project, [...strip, 'app.mts']);
});
