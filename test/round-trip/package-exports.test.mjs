import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project.mjs';

const CLIENT = 'function client() {} client.get = (path) => [path, Math.random()];';
const BUILDS = {
  'an ES module': {
    'package.json': { type: 'module', exports: './index.js' },
    'index.js': `${CLIENT} export default client;`,
  },
  CommonJS: { 'index.js': `${CLIENT} module.exports = client;` },
};

for (const [build, files] of Object.entries(BUILDS)) {
  test(`a function on the default export of ${build} is recorded once, and replays`, async () => {
    const project = new Project({
      ...Object.fromEntries(Object.entries(files).map(([name, content]) => [`node_modules/client/${name}`, content])),
      'app.mjs': "import client from 'client'; console.log(JSON.stringify(client.get('/a')));",
      'seam.config.json': { rules: [{ method: 'client::get' }] },
    });
    const { stdout } = await project.record(['app.mjs']);
    const { json } = await project.json(['replay', '--all']);
    assert.deepEqual(
      json.map(({ status, value }) => [status, value]),
      [['same', JSON.parse(stdout)]],
    );
  });
}
