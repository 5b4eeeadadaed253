import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { before, describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { emptyFolder, freshCopy, installedCopy } from '../support/checkout-copy.mjs';
import { firstBlock } from '../support/markdown.mjs';
import { checkout } from '../support/project.mjs';
import { shell, succeed, userEnv } from '../support/shell.mjs';

const ORDERS = `const { readFileSync } = require('node:fs');
function checkout(order) {
  const prices = JSON.parse(readFileSync('prices.json', 'utf8'));
  return prices[order.sku].cents * order.quantity;
}
exports.handle = (order) => checkout(order);
`;

const APP = `const { handle } = require('./src/orders.js');
for (const sku of ['tea', 'jam']) {
  try { console.log(handle({ sku, quantity: 2 })); } catch (error) { console.log(error.name); }
}
`;

async function tarball() {
  const copy = installedCopy();
  const { stdout } = await succeed('npm pack --silent', copy);
  return path.join(copy, stdout.trim().split('\n').at(-1));
}

async function gitUrl() {
  const copy = freshCopy();
  const settings = '-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';
  await succeed(`git init -q && git add . && git ${settings} commit -q -m "The working tree"`, copy);
  return `git+${pathToFileURL(copy)}`;
}

/** Puts failing tools first on the PATH. They leave a trace, as npm forgives an optional package that fails to build. */
function withoutCompiler() {
  const folder = emptyFolder('tools');
  const trace = path.join(folder, 'used');
  fs.writeFileSync(trace, '');
  for (const tool of ['cc', 'c++', 'gcc', 'g++', 'clang', 'clang++', 'make', 'python', 'python3']) {
    fs.writeFileSync(path.join(folder, tool), `#!/bin/sh\necho ${tool} >> '${trace}'\nexit 127\n`, { mode: 0o755 });
  }
  return { env: { PATH: folder + path.delimiter + userEnv.PATH }, toolsUsed: () => fs.readFileSync(trace, 'utf8') };
}

for (const [origin, makeSpec] of Object.entries({ 'npm pack': tarball, 'a git URL': gitUrl })) {
  describe(`installed from ${origin}`, () => {
    const root = emptyFolder('project');
    const write = (name, text) => fs.writeFileSync(path.join(root, name), text);
    const { env, toolsUsed } = withoutCompiler();

    function resetProject() {
      for (const name of ['.seam', 'seam.config.json'])
        fs.rmSync(path.join(root, name), { recursive: true, force: true });
      fs.mkdirSync(path.join(root, 'src'), { recursive: true });
      write('src/orders.js', ORDERS);
      write('app.js', APP);
      write('prices.json', '{ "tea": { "cents": 450 } }');
    }

    before(async () => {
      write('package.json', '{ "private": true }');
      await succeed(`npm install '${await makeSpec()}'`, root, env);
    });

    it('needs no compiler, and brings no source, tests or development packages', () => {
      assert.equal(toolsUsed(), '');
      assert.deepEqual(
        fs.readdirSync(path.join(root, 'node_modules/seam-agent')).filter((name) => name !== 'node_modules'),
        ['LICENSE', 'README.md', 'config.schema.json', 'dist', 'docs', 'package.json'],
      );
      assert.equal(fs.existsSync(path.join(root, 'node_modules/typescript')), false);
    });

    it('stays under 30 MB on disk with its dependencies', async () => {
      const { stdout } = await succeed('du -sk node_modules', root);
      assert.ok(Number.parseInt(stdout, 10) * 1024 < 30e6, stdout);
    });

    it('serves a template through seam-agent/mock', async () => {
      write(
        'mock.mjs',
        `import { startMock } from 'seam-agent/mock';
        const mock = await startMock({ port: 0, routes: { '/a': { body: { 'n|2': 'x' } } } });
        console.log(await (await fetch(mock.url + '/a')).text());
        await mock.close();`,
      );
      assert.equal((await succeed('node mock.mjs', root)).stdout, '{"n":"xx"}\n');
    });

    it("records and replays a failure by the README's first commands, and sees it fixed", async () => {
      resetProject();
      const commands = firstBlock(path.join(checkout, 'README.md'), 'sh');
      const outputs = [];
      for (const command of commands.filter((line) => !/^npm install|--inspect/.test(line))) {
        outputs.push((await succeed(command, root)).stdout);
      }
      const [, app, list, replay] = outputs;
      assert.equal(app, '900\nTypeError\n');
      assert.match(list, /^1 .* threw TypeError/m);
      assert.match(replay, / same\n {2}The failure remains: TypeError/);
      const { $schema } = JSON.parse(fs.readFileSync(path.join(root, 'seam.config.json'), 'utf8'));
      assert.ok(fs.existsSync(path.join(root, $schema)), $schema);

      write('src/orders.js', ORDERS.replace('prices[order.sku].cents', '(prices[order.sku]?.cents ?? 0)'));
      assert.match((await shell('npx seam-agent replay 1', root)).stdout, /The call no longer throws/);
    });

    it("records by --require with the README's rule, and replays without the file that was read", async () => {
      resetProject();
      write('seam.config.json', firstBlock(path.join(checkout, 'README.md'), 'json').join('\n'));
      await succeed('node --require seam-agent app.js', root);
      fs.rmSync(path.join(root, 'prices.json'));
      const results = JSON.parse((await succeed('npx seam-agent replay --all --json', root)).stdout);
      assert.deepEqual(
        results.map(({ status, value, error }) => [status, value ?? error.name]),
        [
          ['same', 900],
          ['same', 'TypeError'],
        ],
      );
    });
  });
}
