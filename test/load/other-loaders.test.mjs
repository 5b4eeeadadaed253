import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { checkout } from '../support/project.mjs';
import { assertUnharmed, PRELOADS, projectWith, recordedMethods } from './support.mjs';

const telemetry = `
  import { register } from 'node:module';
  import { InstrumentationBase, InstrumentationNodeModuleDefinition } from '@opentelemetry/instrumentation';
  register('@opentelemetry/instrumentation/hook.mjs', import.meta.url);
  new (class extends InstrumentationBase {
    init() {
      return new InstrumentationNodeModuleDefinition('units', ['*'], (units) => {
        this._wrap(units, 'toKm', (toKm) => (miles) => (console.log('span'), toKm(miles)));
        return units;
      });
    }
  })('test', '1', {});`;

function telemetryProject({ ownCopy }) {
  const project = projectWith(['*::work*', 'units::toKm'], {
    'telemetry.mjs': telemetry,
    'node_modules/units/package.json': { name: 'units', version: '1.0.0', type: 'module', exports: './index.js' },
    'node_modules/units/index.js': 'export const toKm = (miles) => miles * 1.5;',
    'lib.mjs': 'export const workLib = () => 1;',
    'old.cjs': 'exports.workOld = () => typeof require.cache;',
    'app.mjs': `import { toKm } from 'units'; import { workLib } from './lib.mjs'; import { workOld } from './old.cjs';
      console.log(toKm(2), workLib(), workOld());`,
  });
  for (const name of ownCopy ? ['@opentelemetry/instrumentation', 'import-in-the-middle'] : []) {
    fs.cpSync(path.join(checkout, 'node_modules', name), project.path(`node_modules/${name}`), { recursive: true });
  }
  return project;
}

for (const ownCopy of [false, true]) {
  const theirs = ['--import', './telemetry.mjs'];
  const ours = ['--import', 'seam-agent'];
  for (const [order, flags] of Object.entries({ before: [...theirs, ...ours], after: [...ours, ...theirs] })) {
    test(`OpenTelemetry ${order} the agent, with ${ownCopy ? 'its own' : 'the same'} import-in-the-middle`, async () => {
      const project = telemetryProject({ ownCopy });
      const { bare } = await assertUnharmed(project, [...theirs, 'app.mjs'], { agentArgs: [...flags, 'app.mjs'] });
      assert.match(bare.stdout, /^span/);
      assert.deepEqual(recordedMethods(project), ['lib.mjs::workLib', 'old.cjs::workOld', 'units::toKm']);
    });
  }
}

const loader = `
  export async function load(url, context, next) {
    const result = await next(url, context);
    if (!url.endsWith('/lib.mjs')) return result;
    return { ...result, source: (await import('./compiler.mjs')).compile(result.source) };
  }`;

for (const preload of PRELOADS) {
  for (const [how, flags] of Object.entries({ 'by the app': [], 'by a flag': ['--loader', './loader.mjs'] })) {
    test(`${preload}: a loader in own code, registered ${how}, runs first and is not rewritten`, async () => {
      const project = projectWith('lib.mjs::work', {
        'loader.mjs': loader,
        'compiler.mjs': `export const compile = (source) => String(source).replace('@@', '"compiled"');`,
        'lib.mjs': 'export const work = () => @@;',
        'app.mjs': `import { register } from 'node:module';
          if (${flags.length === 0}) register('./loader.mjs', import.meta.url);
          console.log((await import('./lib.mjs')).work());`,
      });
      await assertUnharmed(project, [...flags, 'app.mjs'], { preload });
      assert.deepEqual(recordedMethods(project), ['lib.mjs::work']);
    });
  }
}
