import assert from 'node:assert/strict';
import os from 'node:os';
import test from 'node:test';
import { assertUnharmed, PRELOADS, projectWith, recordedMethods } from './support.mjs';

const child = 'const work = () => 1; console.log("child", work());';

for (const preload of PRELOADS) {
  for (const through of ['the command line', 'NODE_OPTIONS']) {
    const how = (project) => ({
      preload,
      env: { ELSEWHERE: os.tmpdir(), SEAM_CONFIG: project.path('seam.config.json') },
      ...(through === 'NODE_OPTIONS' && {
        agentArgs: ['--max-old-space-size=500', 'app.cjs'],
        agentEnv: { NODE_OPTIONS: `--no-deprecation ${preload}=seam-agent` },
      }),
    });

    test(`${preload} in ${through}: workers, forks and cluster workers are recorded`, async () => {
      const project = projectWith('*::work', {
        'worker.mjs': child,
        'forked.mjs': child,
        'app.cjs': `const cluster = require('node:cluster'), { once } = require('node:events');
          const work = () => 1;
          if (cluster.isWorker) { work(); cluster.worker.disconnect(); } else (async () => {
            await once(new (require('node:worker_threads').Worker)('./worker.mjs'), 'exit');
            await once(require('node:child_process').fork('./forked.mjs'), 'exit');
            await once(cluster.fork(), 'exit');
          })();`,
      });
      await assertUnharmed(project, ['app.cjs'], how(project));
      assert.deepEqual(recordedMethods(project), ['app.cjs::work', 'forked.mjs::work', 'worker.mjs::work']);
    });

    test(`${preload} in ${through}: a fork or a worker starts in a folder that lacks the package`, async () => {
      const project = projectWith('*::work', {
        'worker.mjs': child,
        'forked.cjs': child,
        'app.cjs': `const { Worker } = require('node:worker_threads');
          require('node:child_process').fork(__dirname + '/forked.cjs', { cwd: process.env.ELSEWHERE }).on('exit', (code) => {
            process.chdir(process.env.ELSEWHERE);
            const worker = new Worker(__dirname + '/worker.mjs');
            worker.on('exit', (other) => console.log(code, other, worker instanceof Worker, worker.constructor === Worker));
          });`,
      });
      await assertUnharmed(project, ['--max-old-space-size=500', 'app.cjs'], how(project));
      assert.deepEqual(recordedMethods(project), ['forked.cjs::work', 'worker.mjs::work']);
    });
  }
}
