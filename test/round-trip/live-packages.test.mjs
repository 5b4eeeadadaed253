import assert from 'node:assert/strict';
import { roundTrips } from '../support/round-trip.mjs';

const MONEY = `let places = 0;
  class Money { constructor(n) { this.n = n; } plus(other) { return new Money(this.n + other.n); } times(n) { return new Money(this.n * n); } text() { return this.n.toFixed(places); } }
  const setPlaces = (n) => { places = n; };
  const schema = (least) => ({ parse: (n) => Math.max(n, least) });
  const each = (list, fn) => list.map(fn);
  const fill = (target) => Object.assign(target, { filled: true });
  const year = () => new Date().getFullYear() > 2000;`;
const NAMES = '{ Money, setPlaces, schema, each, fill, year }';
const files = {
  '../node_modules/money/package.json':
    '{ "name": "money", "exports": { "import": "./esm.mjs", "require": "./cjs.cjs" } }',
  '../node_modules/money/esm.mjs': `${MONEY} export ${NAMES};`,
  '../node_modules/money/cjs.cjs': `${MONEY} Object.defineProperty(exports, '__esModule', { value: true });
    for (const [name, value] of Object.entries(${NAMES})) Object.defineProperty(exports, name, { enumerable: true, get: () => value });
    exports.write = () => require('node:fs').writeFileSync('leak.txt', '');`,
};

roundTrips(
  'live packages',
  {
    'an imported package is set up again, and may be used in another way': {
      files,
      refactor: ['price.plus(price)', 'price.times(2)'],
      break: ['price.plus(price)', 'price'],
      code: `import { Money, setPlaces } from 'money';\nsetPlaces(2);
        const subject = (price) => price.plus(price).text(); await report(() => subject(new Money(1.5)));`,
    },
    'a required package has getters for exports, calls back and changes its argument': {
      files,
      refactor: ['money.each(list, (n) => n + 1)', '[list[0] + 1]'],
      break: ['money.fill(order)', 'order'],
      cjs: `const money = require('money');
        const subject = (order, list) => [money.fill(order).id, money.each(list, (n) => n + 1)];
        exports.done = report(() => subject({ id: 1 }, [1]));`,
    },
    'an object with closures that it made before the call is impersonated': {
      files,
      break: ['parse(n)', 'parse(n + 1)'],
      code: `import { schema } from 'money'; const atLeast = schema(5); const subject = (n) => [atLeast.parse(n), schema(1).parse(n)]; await report(() => subject(2));`,
    },
    'its reading of the clock is pointed out': {
      files,
      check: ([{ notes }]) => assert.match(notes.join(), /live package read the clock/),
      code: `import { year } from 'money'; const subject = () => year(); await report(subject);`,
    },
    'it cannot reach the outside': {
      files,
      edit: ['money.each([], String)', 'money.write()'],
      check: ([{ status, differences }]) =>
        assert.deepEqual([status, /fs\.writeFileSync/.test(differences[0].message)], ['different', true]),
      cjs: `const money = require('money'); const subject = () => money.each([], String); exports.done = report(subject);`,
    },
  },
  { livePackages: ['money'] },
);
