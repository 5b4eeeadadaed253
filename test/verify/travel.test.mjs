import assert from 'node:assert/strict';
import { it } from 'node:test';
import { readCatalog } from '../../dist/recording/dump/catalog.js';
import { Replayer } from '../../dist/replay/process/replayer.js';
import { Project } from '../support/project.mjs';

const APP = `const RATE = 2;
async function total(items) {
  let sum = 0;
  for (const item of items) sum += await Promise.resolve(item);
  const scaled = [sum].map((n) => n * RATE);
  return scaled[0];
}
function spin() { for (let i = 0; i < 30000; i++) Math.abs(i); }
total([3, 4]).then(spin);
`;

async function travels(project) {
  const results = [];
  const replayer = new Replayer({ print() {}, timeoutMs: 100_000 });
  const request = { root: project.root, asRecorded: false, probes: 'travel' };
  await replayer.run({ ...readCatalog(project.path('.seam')), request, onResult: (_, result) => results.push(result) });
  replayer.close();
  return results;
}

it("names variables as the source does, this too, and none of a compiler's", async () => {
  const project = new Project({
    'app.ts': `import os from 'node:os';
      class Till {
        rate = 2;
        total(n: number) {
          const s = n * this.rate;
          return s + os.EOL;
        }
      }
      export const s = new Till().total(3);`,
    'seam.config.json': { rules: [{ method: 'app.ts::Till.total' }] },
  });
  await project.record(['--import', 'tsx', 'app.ts']);
  const [{ travel }] = await travels(project);
  const variables = travel.steps.at(-1).variables.map(([name, text]) => [name, travel.texts[text]]);
  assert.deepEqual(Object.fromEntries(variables), { this: 'Till { rate: 2 }', n: '3', s: '6' });
});

it('gives every step of a replay with its variables, up to a limit', async () => {
  const project = new Project({ 'app.js': APP, 'seam.config.json': { rules: [{ method: 'app.js::{total,spin}' }] } });
  await project.record(['app.js']);
  const [{ status, travel }, long] = await travels(project);
  const lines = travel.steps.map(({ line, frame, variables, returns }) => {
    const values = variables
      .filter(([name]) => name !== 'items')
      .map(([name, text]) => `${name}=${travel.texts[text]}`);
    return [
      `${travel.frames[frame].name}:${line}`,
      ...values,
      ...(returns === undefined ? [] : [`→${travel.texts[returns]}`]),
    ].join(' ');
  });
  assert.deepEqual(lines, [
    'total:3 RATE=2',
    'total:4 sum=0 RATE=2',
    'total:4 sum=0 item=3 RATE=2',
    'total:4 sum=3 item=4 RATE=2',
    'total:5 sum=7 RATE=2',
    ':5 n=7 RATE=2',
    ':5 n=7 RATE=2 →14',
    'total:6 sum=7 scaled=[ 14 ] RATE=2',
    'total:6 sum=7 scaled=[ 14 ] RATE=2 →14',
  ]);
  assert.deepEqual([status, travel.files['app.js'], travel.frames[1].parent], ['same', APP, 0]);
  assert.deepEqual([long.status, long.travel.cut, long.travel.steps.length < 30000], ['same', true, true]);
});
