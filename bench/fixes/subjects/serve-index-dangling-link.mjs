// Listing a folder answered 500 where it held a link to nothing.
export default {
  package: 'serve-index',
  before: '1.0.2',
  after: '1.0.3',
  needs: { express: '4.21.2' },
  failsAt: ['index.js', 'fs.stat(join(dir, file), done);'],
  data: { 'notes.txt': 'notes', latest: { linkTo: 'deleted.txt' } },
  requests: [{ path: '/', headers: { accept: 'text/html' } }],
  app: `
const express = require('express');
const serveIndex = require('./');

const app = express();
app.use(serveIndex('data'));
app.listen(process.env.PORT, '127.0.0.1');
`,
};
