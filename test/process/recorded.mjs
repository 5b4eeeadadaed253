import assert from 'node:assert/strict';
import { Project } from '../support/project.mjs';

/** A project in which the function `name` of `file` has been recorded once for each list of arguments. */
export async function recorded(source, name, calls, file = 'src/lib.js') {
  const project = new Project({
    'seam.config.json': { rules: [{ method: `${file}::${name}`, history: calls.length }] },
    [file]: `${source}\nmodule.exports = { ${name} };\n`,
    'app.js': `
      const lib = require(${JSON.stringify(`./${file}`)});
      (async () => {
        for (const args of ${JSON.stringify(calls)}) {
          try { await lib.${name}(...args); } catch {}
        }
      })();`,
  });
  const { exit, stderr } = await project.record(['app.js']);
  assert.equal(exit, 0, stderr);
  return project;
}
