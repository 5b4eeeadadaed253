// `move` threw where its options were undefined and a callback followed them.
export default {
  package: 'fs-extra',
  before: '10.0.1',
  after: '10.1.0',
  batch: 2,
  rule: { method: 'lib/move/move.js::move', exception: '*' },
  failsAt: ['lib/move/move.js', 'const overwrite = opts.overwrite'],
  data: { 'inbox/report.txt': 'report' },
  shows: 'rename',
  app: `
const fs = require('./');

fs.move('data/inbox/report.txt', 'data/done/report.txt', undefined, (error) => {
  if (error) throw error;
  console.log(JSON.stringify(fs.readdirSync('data/done')));
});
`,
};
