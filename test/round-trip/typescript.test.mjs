// Compiled TypeScript, with the helpers that the compiler adds for decorators and for older targets.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import path from 'node:path';
import { describe, it } from 'node:test';
import { checkout, Project } from '../support/project.mjs';
import { outcomeLine } from '../support/round-trip.mjs';

const ts = createRequire(path.join(checkout, 'test/support/typescript-5/package.json'))('typescript');

const LEGACY = `
  const timed = (_: object, key: string, descriptor: PropertyDescriptor) => {
    const original = descriptor.value;
    descriptor.value = function (this: unknown, ...args: unknown[]) { Date.now(); return original.apply(this, args); };
  };
  const service = (name: string) => (type: any) => { type.label = name; };`;
const STANDARD = `
  const timed = (original: any, _: unknown) => function (this: unknown, ...args: unknown[]) { Date.now(); return original.apply(this, args); };
  const service = (name: string) => (type: any, _: unknown) => { type.label = name; };`;

const shop = (decorators) => `import { FEE, Tier } from './rates';
${decorators}
@service('shop')
export class Shop {
  static LIMIT = 100;
  private sold = 0;
  constructor(private readonly base: number) {}
  @timed
  async price({ tier, extras = [] }: { tier: Tier; extras?: number[] }) {
    await new Promise((resolve) => setTimeout(resolve, 1));
    if (tier === Tier.Banned) throw new RangeError('banned from ' + (Shop as any).label);
    return [Math.min(Shop.LIMIT, this.base * tier + FEE), ++this.sold, ...extras, Math.random()];
  }
}`;

const APP = `const { Shop } = require('./dist/shop.js'); const shop = new Shop(10);
  (async () => { for (const tier of [2, 9]) await shop.price({ tier, extras: [1] }).then(
    (value) => console.log('RESULT ' + JSON.stringify(value)), (error) => console.log('THREW ' + error.name + ': ' + error.message)); })();`;

function build(project, options) {
  for (const name of ['shop', 'rates']) {
    const compilerOptions = { module: 'commonjs', sourceMap: true, sourceRoot: '../src', ...options };
    const { outputText, sourceMapText } = ts.transpileModule(project.read(`src/${name}.ts`), {
      compilerOptions,
      fileName: `${name}.ts`,
    });
    project.write({ [`dist/${name}.js`]: outputText, [`dist/${name}.js.map`]: sourceMapText });
  }
}

describe('compiled TypeScript', { concurrency: 2 }, () => {
  for (const [name, decorators, options] of [
    ['legacy decorators, to ES5', LEGACY, { target: 'es5', experimentalDecorators: true, downlevelIteration: true }],
    [
      'legacy decorators with metadata, to ES2016',
      LEGACY,
      { target: 'es2016', experimentalDecorators: true, emitDecoratorMetadata: true },
    ],
    ['standard decorators, to ES2022', STANDARD, { target: 'es2022' }],
  ]) {
    it(name, async () => {
      const project = new Project({
        'src/shop.ts': shop(decorators),
        'src/rates.ts': 'export enum Tier { Basic = 1, Gold, Banned = 9 }\nexport const FEE = 3;',
        'app.cjs': APP,
        'seam.config.json': { rules: [{ method: 'src/shop.ts::Shop.price' }] },
      });
      build(project, options);
      const { stdout } = await project.record(['app.cjs']);
      const replay = async () => (await project.json(['replay', '--all'])).json;
      const results = await replay();
      assert.deepEqual(
        results.map(({ status, method }) => [status, method]),
        Array(2).fill(['same', 'src/shop.ts::Shop.price']),
        JSON.stringify(results),
      );
      assert.deepEqual(results.map(outcomeLine), stdout.trim().split('\n'));

      project.edit('src/shop.ts', 'banned from', 'barred from');
      assert.match((await replay())[1].differences[0].message, /src\/shop\.ts has changed since .* Build again/);
      project.edit('src/rates.ts', 'FEE = 3', 'FEE = 4');
      build(project, options);
      const [priced, refused] = await replay();
      assert.deepEqual([priced.status, priced.value[0]], ['different', 24]);
      assert.deepEqual(
        [refused.differences[0].where.file, refused.differences[0].where.text.includes('barred from')],
        ['src/shop.ts', true],
      );

      project.edit('src/rates.ts', 'Banned = 9', 'Banned = 2');
      build(project, options);
      const [banned] = await replay();
      // The edited enum sends it to the `throw`, which reads a label that the recorded call never did.
      assert.deepEqual(
        [banned.status, /\.label/.test(banned.differences[0].message)],
        ['incomplete', true],
        JSON.stringify(banned),
      );
    });
  }
});

describe('under tsx', { concurrency: 2 }, () => {
  for (const type of ['commonjs', 'module']) {
    it(`edits in other files count, as ${type}`, async () => {
      const project = new Project({
        'package.json': { type },
        'rates.ts': 'export const FEE: number = 3;\nexport enum Tier { Basic = 1 }',
        'shop.ts': `import { FEE, Tier } from './rates';\nconst TWICE = FEE * 2;
          export function price(n: number) { return [n * Tier.Basic + FEE, TWICE]; }`,
        'app.ts': "import { price } from './shop';\nprice(10);",
        'seam.config.json': { rules: [{ method: 'shop.ts::price' }] },
      });
      await project.node(['--import', 'tsx', '--import', 'seam-agent', 'app.ts']);
      const replay = async () => {
        const [{ status, value }] = (await project.json(['replay', '--all'])).json;
        return [status, value];
      };
      assert.deepEqual(await replay(), ['same', [13, 6]]);

      project.write({ 'fees.ts': "import { FEE } from './rates';\nexport const withFee = (n: number) => n + FEE;" });
      project.edit('shop.ts', 'n * Tier.Basic + FEE', 'withFee(n * Tier.Basic)');
      project.edit('shop.ts', 'const TWICE', "import { withFee } from './fees';\nconst TWICE");
      assert.deepEqual(await replay(), ['same', [13, 6]]);

      project.edit('rates.ts', '= 3', '= 4');
      project.edit('rates.ts', 'Basic = 1', 'Basic = 2');
      assert.deepEqual(await replay(), ['different', [24, 8]]);
    });
  }
});
