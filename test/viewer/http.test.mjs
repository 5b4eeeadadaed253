import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { it } from 'node:test';
import { bin, cleanEnv, Project } from '../support/project.mjs';
import { button, inBrowser, region, sees, Viewer } from './viewer.mjs';

const SERVER = `const express = require('express');
const app = express();
app.post('/orders/:id', express.json(), function place(req, res) {
  const total = req.body.quantity * 5;
  res.status(201).json({ total });
});
const server = app.listen(0, '127.0.0.1', () => console.log('http://127.0.0.1:' + server.address().port));
`;

async function start(t, project, args) {
  const child = spawn(process.execPath, args, { cwd: project.root, env: cleanEnv });
  t.after(() => child.kill('SIGKILL'));
  const [line] = await once(createInterface(child.stdout), 'line');
  return /http:\/\/[\w.]+:\d+/.exec(line)[0];
}

it('lists requests live, resends an edited one, and keeps it as a case and as a mock', inBrowser, async (t) => {
  const project = new Project({
    'server.js': SERVER,
    'seam.config.json': { rules: [{ route: 'POST /orders/:id', history: 1 }] },
  });
  const [origin, viewer] = await Promise.all([
    start(t, project, ['--import', 'seam-agent', 'server.js']),
    Viewer.start(project),
  ]);
  const page = await viewer.open(t, '#/http');
  const field = (name) => page.getByLabel(name, { exact: true }).filter({ visible: true });
  await sees(page, 'No request has been recorded');
  const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"quantity":2}' };
  await fetch(`${origin}/orders/7`, post);
  await page.getByRole('listbox', { name: 'Requests' }).getByRole('option', { name: '/orders/7' }).click();
  await sees(region(page, 'Request'), '"quantity": 2');
  await sees(region(page, 'Response'), '"total": 10');
  await page.getByRole('tab', { name: 'Overview' }).click();
  await sees(region(page, 'Call tree'), 'place');
  await sees(region(page, 'Request'), '"quantity": 2');
  await page.getByRole('tab', { name: 'Time travel' }).click();
  await sees(page.locator('.source-line.current'), 'const total');
  await page.getByRole('tab', { name: 'HTTP', exact: true }).click();

  await button(page, 'Edit and resend').click();
  assert.equal(await button(page, 'Send').isDisabled(), true);
  const [id] = await viewer.ids();
  await assert.rejects(
    viewer.ask('resend', { id, request: { method: 'POST', url: '/', headers: '' } }),
    /The target takes a URL/,
  );
  await button(page, `Use ${origin}`).click();
  await button(page, 'Send').click();
  await sees(page, 'The response is the same as the recorded one.');
  await field('Headers').fill('no colon');
  await button(page, 'Send').click();
  await sees(page, '"no colon" is no header');
  await field('Headers').fill('Content-Type: application/json\nAuthorization: Bearer very-secret-words');
  await field('Body').fill('{"quantity":3}');
  await button(page, 'Send').click();
  await sees(region(page, 'body.total'), '15');
  await field('Name of the case').fill('three of them');
  await button(page, 'Save as a case').click();
  await page.getByRole('link', { name: 'Open the case' }).click();
  await sees(region(page, 'Response'), '"total": 15');
  const saved = (await project.json(['list'])).json.at(-1);
  assert.deepEqual([saved.name, saved.tags], ['three of them', ['case']]);
  assert.doesNotMatch(JSON.stringify(await viewer.ask('http', saved)), /very-secret-words/);

  await button(page, 'Turn into a mock').click();
  const reply = await field('Reply').inputValue();
  await field('Reply').fill('{');
  await button(page, 'Save the mock').click();
  await sees(page, 'The reply must be a JSON object');
  await assert.rejects(viewer.ask('saveMock', { route: 'GET /', reply: '{ "status": 7 }' }), /status/);
  await assert.rejects(viewer.ask('saveMock', { route: 'orders', reply: '{}' }), /has no path/);
  assert.equal(fs.existsSync(project.path('seam.mock.json')), false);
  await field('Reply').fill(reply.replace('15', '99'));
  await button(page, 'Save the mock').click();
  await sees(page, 'Saved in');
  const mocked = await fetch(`${await start(t, project, [bin, 'mock', '--port', '0'])}/orders/7`, post);
  assert.deepEqual([mocked.status, await mocked.json()], [201, { total: 99 }]);
});
