// An uploaded file with an empty field name ended the process, and is now an error that the app can answer.
const body = ['--part', 'Content-Disposition: form-data; name=""; filename="a.txt"', '', 'hello', '--part--', ''].join(
  '\r\n',
);

export default {
  package: 'multer',
  before: '2.0.0',
  after: '2.0.1',
  needs: { express: '4.21.2' },
  failsAt: ['lib/make-middleware.js', 'if (!filename) return fileStream.resume()'],
  requests: [
    { method: 'POST', path: '/notes', headers: { 'content-type': 'multipart/form-data; boundary=part' }, body },
  ],
  shows: 'MISSING_FIELD_NAME',
  app: `
const express = require('express');
const multer = require('./');

const upload = multer({ limits: { fieldNameSize: 100 } });
const app = express();
app.post('/notes', upload.single('note'), (req, res) => res.status(201).json({ size: req.file.size }));
app.use((error, req, res, next) => res.status(400).json({ error: error.code }));
app.listen(process.env.PORT, '127.0.0.1');
`,
};
