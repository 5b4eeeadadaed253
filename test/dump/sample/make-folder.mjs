// Makes folder-1, once for each version of the format: a request, two seams' calls, a deleted recording and notes.
import fs from 'node:fs';
import path from 'node:path';
import { Project } from '../../support/project.mjs';

const project = new Project({
  'seam.config.json': { rules: [{ route: 'GET /hello' }] },
  'seams.js': `const { recordCombinations } = require('seam-agent/api');
recordCombinations('twice', (n) => n * 2, [process.argv.slice(2).map(Number)]);`,
  'server.js': `const server = require('node:http').createServer((req, res) => { res.end('hello'); });
server.listen(0, '127.0.0.1', () => fetch(\`http://127.0.0.1:\${server.address().port}/hello\`).then(() => server.close()));`,
});
const env = { SEAM_HOST: 'sample' };
await project.record(['server.js'], { env });
await project.record(['seams.js', '1', '2'], { env });
await project.node(['seams.js', '3'], { env });
await project.cli(['delete', '2']);
project.edit('seams.js', 'n * 2', 'n * 3');
await project.cli(['verify', '2', '--accept']);
const filter = (file) => !file.endsWith('.gitignore');
fs.cpSync(project.path('.seam'), path.join(import.meta.dirname, 'folder-1'), { recursive: true, filter });
