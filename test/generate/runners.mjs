// Runs a project's generated tests under a real runner.
import fs from 'node:fs';
import path from 'node:path';

const packages = path.join(import.meta.dirname, 'runners/node_modules');

/** False where Vitest and Jest are installed. Under CI they must be. */
export function reasonToSkip(runner) {
  if (runner === 'node' || fs.existsSync(path.join(packages, runner))) return false;
  const reason = `${runner} is not installed: npm ci --prefix test/generate/runners`;
  if (process.env.CI) throw new Error(reason);
  return reason;
}

export function install(project, runner) {
  fs.mkdirSync(project.path('node_modules'), { recursive: true });
  const name = { vitest: 'vitest', jest: '@jest' }[runner];
  if (name) fs.symlinkSync(path.join(packages, name), project.path(`node_modules/${name}`), 'junction');
}

// Jest's own --json cannot write a failure that holds a BigInt or a circle.
const JEST_REPORTER = `module.exports = class {
  onTestResult(_, { testResults, failureMessage }) {
    for (const { status, fullName } of testResults) console.log(status === 'passed' ? 'ok' : 'not ok', 1, '-', fullName);
    console.log(failureMessage);
  }
};`;

const COMMANDS = {
  node: ['--test-reporter=tap'],
  vitest: [path.join(packages, 'vitest/vitest.mjs'), 'run', '--reporter=tap-flat'],
  jest: [
    '--experimental-vm-modules',
    path.join(packages, 'jest/bin/jest.js'),
    '--reporters=./reporter.cjs',
    '--transform={}',
  ],
};

/** Gives how many tests passed, and the functions of which some failed. */
export async function runTests(project, runner, { flags = [], env } = {}) {
  const names = fs.readdirSync(project.path('test/generated')).filter((name) => name.includes('.test.'));
  // A runner takes far longer over many files than over one that loads them all.
  const isModule = runner !== 'jest' || /^import /m.test(project.read(`test/generated/${names[0]}`));
  const all = `all.test.${isModule ? 'mjs' : 'cjs'}`;
  const load = (file) => (isModule ? `import '${file}';` : `require('${file}');`);
  project.write({
    [all]: names.map((name) => load(`./test/generated/${name}`)).join('\n'),
    'reporter.cjs': JEST_REPORTER,
  });

  const { stdout, stderr } = await project.node([...flags, ...COMMANDS[runner], all], { env });
  const failed = [...stdout.matchAll(/^not ok \d+ - (?:all\S+ > )?(\S+)/gm)].map(([, name]) => name);
  const passed = stdout.match(runner === 'node' ? /^ +ok \d/gm : /^ok \d/gm)?.length ?? 0;
  return { passed, failed: [...new Set(failed)].sort(), output: stdout + stderr };
}
