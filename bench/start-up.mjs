// Start-up time without the agent and with it, for apps of 1 and of 1,000 own files. Run after a build.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { cleanEnv, Project } from '../test/support/project.mjs';

const ROUNDS = 11;
const AGENT = ['--import', 'seam-agent'];
const NAMES = ['f0', 'f1', 'f2', 'f3', 'f4'];

function moduleText(index, extension) {
  const functions = NAMES.map(
    (name) => `function ${name}(order, rate) {
  let sum = 0;
  for (const line of order.lines) {
    if (line.cents > ${index}) sum += Math.round(line.cents * rate);
  }
  return { id: order.id, sum, name: \`order \${order.id}\` };
}
`,
  );
  return `${functions.join('')}${extension === 'cjs' ? 'module.exports =' : 'export'} { ${NAMES.join(', ')} };\n`;
}

function appOf(count, extension) {
  const names = Array.from({ length: count }, (_, index) => `m${index}.${extension}`);
  const load = (name) => (extension === 'cjs' ? `require('./${name}');\n` : `import './${name}';\n`);
  const project = new Project({
    'seam.config.json': { rules: [{ method: `${names[0]}::f0` }] },
    [`app.${extension}`]: names.map(load).join(''),
    ...Object.fromEntries(names.map((name, index) => [name, moduleText(index, extension)])),
  });
  fs.mkdirSync(project.path('node_modules'));
  return project;
}

function time(project, args) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: project.root, env: cleanEnv });
  if (status !== 0 || stderr.length > 0) throw new Error(`The app did not run cleanly:\n${stderr}`);
  return performance.now() - start;
}

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];

console.log('| Node | own files | bare, ms | warm cache, ms | ratio | empty cache, ms |\n|---|---|---|---|---|---|');
for (const [extension, kind] of Object.entries({ cjs: 'CommonJS', mjs: 'ES' })) {
  for (const count of [1, 1000]) {
    const project = appOf(count, extension);
    const app = `app.${extension}`;
    const cold = time(project, [...AGENT, app]);
    const rounds = Array.from({ length: ROUNDS }, () => [time(project, [app]), time(project, [...AGENT, app])]);
    const [bare, warm] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
    const figures = [bare.toFixed(0), warm.toFixed(0), (warm / bare).toFixed(2), cold.toFixed(0)];
    console.log(`| ${[process.versions.node, `${count} ${kind}`, ...figures].join(' | ')} |`);
  }
}
