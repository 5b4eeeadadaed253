// `ensureSymlink` rejected where the link was there already and its target was relative.
export default {
  package: 'fs-extra',
  before: '11.3.3',
  after: '11.3.4',
  rule: { method: 'lib/ensure/symlink.js::createSymlink', exception: '*' },
  failsAt: ['lib/ensure/symlink.js', 'const [srcStat, dstStat] = await'],
  data: { 'v2.txt': 'two', current: { linkTo: 'v2.txt' } },
  app: `
const fs = require('./');

fs.ensureSymlink('v2.txt', 'data/current').then((result) => console.log(JSON.stringify(result)));
`,
};
