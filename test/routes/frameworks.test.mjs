import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { APPS, PACKAGES } from './apps.mjs';
import { recordingsOf, serving } from './server.mjs';

const IDS = ['1', '2', '3', 'gone', '5', '6'];
const text = (bytes) => Buffer.from(bytes).toString();

async function order(url, id) {
  const headers = { 'content-type': 'application/json', 'x-user': `user-${id}` };
  const response = await fetch(`${url}/orders/${id}`, { method: 'POST', headers, body: '{"quantity":2}' });
  return `${response.status} ${await response.text()}`;
}

const answerTo = (id) =>
  id === 'gone' ? '500 {"error":"TypeError"}' : `200 {"user":"user-${id}","id":"${id}","cents":${id * 200}}`;

describe('a route rule records overlapping requests apart', { concurrency: 2 }, () => {
  for (const [name, app] of Object.entries(APPS)) {
    it(`on ${name}`, async () => {
      const project = new Project({
        ...PACKAGES,
        'app.js': app,
        'seam.config.json': { rules: [{ route: 'POST /orders/:id' }] },
      });
      await serving(project, async (url) => {
        const [health, ...answers] = await Promise.all([fetch(`${url}/health`), ...IDS.map((id) => order(url, id))]);
        assert.deepEqual([await health.text(), ...answers], ['ok', ...IDS.map(answerTo)]);
      });

      const recordings = recordingsOf(project);
      assert.equal(recordings.length, IDS.length);
      for (const { summary, exchange, frames, things } of recordings) {
        const id = exchange.request.url.split('/')[2];
        assert.deepEqual([summary.method, summary.cut], ['POST /orders/:id', undefined]);
        assert.equal(text(exchange.request.body), '{"quantity":2}');
        assert.equal(`${exchange.response.status} ${text(exchange.response.body)}`, answerTo(id));
        assert.equal(frames.filter((frame) => /^(\w+\.)?(order|price)$/.test(frame.name)).length, 2);
        assert.deepEqual(
          [...new Set(JSON.stringify(things).match(/user-(\d|gone)/g) ?? [`user-${id}`])],
          [`user-${id}`],
        );
      }

      project.write({ 'node_modules/db/index.js': 'throw new Error("replay loaded the database")' });
      project.edit('app.js', 'const row = await db.find(id);', 'const found = db.find(id); const row = await found;');
      const same = await project.json(['verify']);
      assert.equal(same.json.passed, IDS.length, JSON.stringify(same.json.results, null, 1));
      const failed = same.json.results.filter(({ outcome }) => outcome === 'threw');
      // With no framework, no error leaves own code.
      assert.deepEqual(
        failed.map(({ error }) => error.name),
        name === 'node:http' ? [] : ['TypeError'],
      );

      project.edit('app.js', 'row.cents * quantity', '(row?.cents ?? 0) * quantity + 1');
      const { json } = await project.json(['verify']);
      assert.deepEqual(
        json.results.map(({ status }) => status),
        IDS.map(() => 'different'),
        JSON.stringify(json.results, null, 1),
      );
    });
  }
});
