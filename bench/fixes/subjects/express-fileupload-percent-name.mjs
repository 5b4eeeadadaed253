// An uploaded file with a percent sign in its name ended the process where `uriDecodeFileNames` was on.
const disposition = 'Content-Disposition: form-data; name="report"; filename="growth%20of%205%.txt"';
const body = ['--part', disposition, '', 'hello', '--part--', ''].join('\r\n');

export default {
  package: 'express-fileupload',
  before: '1.4.0',
  after: '1.4.1',
  batch: 3,
  needs: { express: '4.21.2' },

  failsAt: ['lib/utilities.js', 'return opts.uriDecodeFileNames ?'],
  requests: [
    { method: 'POST', path: '/reports', headers: { 'content-type': 'multipart/form-data; boundary=part' }, body },
  ],
  shows: 'uploadedBytes',
  app: `
const express = require('express');
const fileUpload = require('./');

const app = express();
app.use(fileUpload({ uriDecodeFileNames: true }));
app.post('/reports', (req, res) => res.status(201).json({ uploadedBytes: req.files.report.size }));
app.listen(process.env.PORT, '127.0.0.1');
`,
};
