import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { editJson } from '../../dist/viewer/rules/json-edit.js';
import { checkout, Project } from '../support/project.mjs';
import { projectWithApp, RunningApp } from '../support/running-app.mjs';
import { button, inBrowser, region, sees, Viewer } from './viewer.mjs';

const FILE = `{
  // What we look for
  "rules": [
    { "method": "app.cjs::one", "history": 5 } // the first
  ],
  "delayedStart": 0 /* at once */
}
`;
const field = (within, name) => within.getByLabel(name, { exact: true });

it('shows a running agent, which follows the rules that the form saves', inBrowser, async (t) => {
  const project = projectWithApp({ 'seam.config.json': FILE });
  const page = await (await Viewer.start(project)).open(t, '#/agents');
  await sees(page, 'No agent is running');
  const app = new RunningApp(t, project);
  await app.run('call(one, 1, 2)');
  await sees(page, `pid ${app.child.pid}`);
  await page.getByRole('row', { name: 'app.cjs::one 2 2 0 working' }).waitFor();

  await button(page, 'Rules').click();
  const first = region(page, 'rule 1');
  await first.waitFor();
  const schema = JSON.parse(fs.readFileSync(`${checkout}/config.schema.json`, 'utf8'));
  for (const [key, { description }] of Object.entries(schema.properties.rules.items.properties)) {
    if (!description.startsWith('Another name')) assert.equal(await field(first, key).count(), 1, key);
  }
  await field(first, 'history').fill('many');
  await sees(first, 'history must be');
  assert.equal(await button(page, 'Save').isDisabled(), true);
  await field(first, 'history').fill('-3');
  await first.getByText('More settings').click();
  await field(first, 'caught').selectOption('true');
  await field(first, 'exception').fill('["Error", 404]');
  await button(page, 'Add a rule').click();
  await field(region(page, 'rule 2'), 'method').pressSequentially('app.cjs::two');
  await button(page, 'Save').click();
  await sees(page, 'Saved.');
  const rules = `"history": -3, "caught": true, "exception": ["Error", 404] }, // the first\n    { "method": "app.cjs::two" }`;
  assert.equal(project.read('seam.config.json'), FILE.replace('"history": 5 } // the first', rules));
  await button(page, 'Agents').click();
  await page.getByRole('row', { name: 'app.cjs::two' }).waitFor();

  await button(page, 'Rules').click();
  await button(page, 'Remove rule 1').click();
  await page.keyboard.press('w');
  await button(page, 'Edit as text').waitFor({ state: 'detached' });
  await button(page, 'Rules').click();
  await button(page, 'Edit as text').click();
  assert.doesNotMatch(await field(page, "The file's text").inputValue(), /::one/);
  project.write({ 'seam.config.json': FILE });
  await button(page, 'Save').click();
  await sees(page, 'The file has changed since this form read it');
  await field(page, "The file's text").fill('{ "rules": [ }');
  await sees(page, 'Line 1:');
  assert.equal(project.read('seam.config.json'), FILE);
});

it('makes a missing rule file, keeps the comments of a YAML one, and never writes an invalid one', async () => {
  const project = new Project();
  const viewer = await Viewer.start(project);
  const save = async (...edits) => {
    const { text } = await viewer.ask('rules');
    return viewer.ask('saveRules', { base: text, text, edits });
  };
  await assert.rejects(save({ path: ['rules', 0], value: { methd: 'a.js::f' } }), /Nothing was saved/);
  assert.equal(fs.existsSync(project.path('seam.config.json')), false);
  await save({ path: ['rules', 0], value: { method: 'a.js::f' } });
  assert.deepEqual(JSON.parse(project.read('seam.config.json')).rules, [{ method: 'a.js::f' }]);

  fs.rmSync(project.path('seam.config.json'));
  const yaml = `# Ours\r\nrules:\r\n  - &usual\r\n    method: 'a.js::f' # why\r\n    history: 2\r\n  - *usual\r\n`;
  project.write({ 'seam.config.yaml': yaml });
  await assert.rejects(save({ path: ['rules', 1, 'history'], value: 3 }), /comes from a YAML alias/);
  await save(
    { path: ['rules', 0, 'method'], value: 'b.js::g' },
    { path: ['rules', 0, 'history'] },
    { path: ['rules', 0, 'exception'], value: '*' },
    { path: ['limits', 'diskBytes'], value: 9 },
  );
  const expected = `${yaml.replace('a.js::f', 'b.js::g').replace('history: 2', 'exception: "*"')}limits:\r\n  diskBytes: 9\r\n`;
  assert.equal(project.read('seam.config.yaml'), expected);
});

it('changes nothing in a JSON file but what is edited', () => {
  const cases = [
    ['{ "a": 1, "b": 2 }', ['a'], undefined, '{ "b": 2 }'],
    ['{ "a": 1, "b": 2 }', ['b'], undefined, '{ "a": 1 }'],
    ['{\n  "a": 1, // one, first\n  "b": 2\n}', ['b'], undefined, '{\n  "a": 1 // one, first\n}'],
    ['{\n  // x\n  "a": 1 /* , */ ,\n  "b": 2\n}', ['a'], undefined, '{\n  // x\n  /* , */ \n  "b": 2\n}'],
    ['{\n\t"a": 1,\n}', ['b', 'c'], 2, '{\n\t"a": 1,\n\t"b": { "c": 2 },\n}'],
    ['{ "a": [ // none\n] }', ['a', 0], 'x', '{ "a": [ // none\n  "x"\n] }'],
    ['{ "a": "x\\tax" }', ['b'], 'y\\z', '{ "a": "x\\tax", "b": "y\\\\z" }'],
    ['{ "a": 1 }', ['b', 'c'], undefined, '{ "a": 1 }'],
  ];
  for (const [text, path, value, expected] of cases) assert.equal(editJson(text, { path, value }), expected);
});
