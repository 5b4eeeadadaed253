import path from 'node:path';
import { runDemo, step } from '../support/sample.mjs';
import { SOURCE, Workshop } from './workshop.mjs';

await runDemo(() => {
  const workshop = new Workshop('demo');

  step('Recording the legacy code: seam-agent record -- node inn.js');
  workshop.seamAgent(['record', '--', process.execPath, 'inn.js']);

  step('The recordings pass on the legacy code: seam-agent verify');
  workshop.seamAgent(['verify']);

  step('A first refactoring, which looks right: seam-agent verify --order recorded --max-messages 1');
  workshop.copy('refactoring/first-attempt.js', SOURCE);
  workshop.seamAgent(['verify', '--order', 'recorded', '--max-messages', '1'], { expected: 1 });

  step('Overdue Aged Brie improves twice as fast. The second attempt says so: seam-agent verify');
  workshop.copy('refactoring/second-attempt.js', SOURCE);
  workshop.seamAgent(['verify']);

  step('Tests to keep: seam-agent gen-tests');
  workshop.seamAgent(['gen-tests']);

  step('They pass: node --test test/generated/*.test.js');
  workshop.node(['--test', '--test-reporter=spec', ...workshop.tests]);

  step(
    `The refactored code, its recordings and its tests are in ${path.relative(process.env.INIT_CWD ?? '.', workshop.folder)}`,
  );
});
