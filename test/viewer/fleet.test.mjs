import assert from 'node:assert/strict';
import { it } from 'node:test';
import { noPostgres, postgresStore } from '../store/databases.mjs';
import { Project } from '../support/project.mjs';
import { projectWithApp, RunningApp } from '../support/running-app.mjs';
import { button, inBrowser, region, rows, sees, Viewer } from './viewer.mjs';

it("shows a fleet's recordings and agents, undoes a deletion, and publishes rules", {
  skip: inBrowser.skip || noPostgres,
}, async (t) => {
  const store = postgresStore(t).url;
  const project = projectWithApp({ 'seam.config.json': { store, app: 'shop', rules: [{ method: 'app.cjs::one' }] } });
  const app = new RunningApp(t, project, { SEAM_HOST: 'web-7' });
  const viewer = await Viewer.start(new Project(), [store]);
  const page = await viewer.open(t);
  await app.run("call(one, 'first')");
  await rows(page)
    .filter({ hasText: /Error.*app\.cjs:2.*first/ })
    .click();
  await sees(region(page, 'Source as recorded'), 'function one');

  const choice = { ids: await viewer.ids({ app: 'shop', host: 'web-7' }) };
  await viewer.ask('annotate', { choice, change: { name: 'kept' } });
  const edit = await viewer.ask('remove', { choice });
  assert.deepEqual((await project.json(['list'])).json, []);
  await viewer.ask('undo', edit);
  assert.deepEqual(
    (await project.json(['list'])).json.map(({ id, name }) => [id, name]),
    [[choice.ids[0], 'kept']],
  );

  await button(page, 'Rules').click();
  const published = region(page, 'Published rules');
  await button(published, 'Publish rules for an app').click();
  await published.getByLabel('app', { exact: true }).fill('shop');
  await published.getByLabel('method', { exact: true }).fill('two');
  await sees(published.getByRole('alert'), '::');
  await published.getByLabel('method', { exact: true }).fill('app.cjs::two');
  await button(published, 'Publish').click();
  await button(published, 'shop · * · 1 rule').waitFor();
  await button(page, 'Agents').click();
  await sees(region(page, `shop · web-7 · pid ${app.child.pid}`), 'app.cjs::two');
  // Before the schema is dropped, which either would make anew.
  await Promise.all([app.end(), viewer.end()]);
});
