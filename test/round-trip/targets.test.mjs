// Assignments that no single hook can stand around.
import { roundTrips } from '../support/round-trip.mjs';

const FEED = {
  'node_modules/feed/index.js': 'exports.rows = async function* () { yield { n: Math.random(), m: 2 }; };',
};

roundTrips('assignment targets', {
  'private fields are swapped by a pattern': {
    code: `class Pair { #a = 1; #b = 2; subject() { [this.#a, this.#b] = [this.#b, this.#a]; for (this.#a of [this.#a + 5]); } }
      const pair = new Pair(); await report(() => pair.subject(), () => pair.subject());`,
    break: ['+ 5', '+ 6'],
  },
  'a pattern throws after it has assigned a module variable': {
    code: `let first = 0, none;
      function subject(list) { try { [first, none.a] = list; } catch {} try { ({ first, none: {} } = { first: first + 1 }); } catch {} }
      await report(() => subject([4, 5]));`,
    break: ['first + 1', 'first + 2'],
  },
  "a pattern sets an array's length, and fails to as the engine does": {
    code: `const list = [1, 2, 3];
      function subject(n) { try { [list.length] = [n]; } catch (error) { return error.stack.split('\\n')[1].includes('subject'); } return list; }
      await report(() => subject(2), () => subject(1)); console.log(subject(-1));`,
    recordings: 3,
  },
  'writes through super land on this': {
    code: `class Base { set twice(value) { this.n = value * 2; } }
      class Box extends Base { subject(key) { super.a = 1; super[key] = 2; [super.c] = [3]; super.twice = 4; return super[key]; } }
      const box = new Box(); await report(() => box.subject('b'));`,
    break: ['[3]', '[9]'],
  },
  'a variable that holds an outside object is incremented': {
    files: {
      'node_modules/money/index.js':
        'exports.make = () => new (class { #n = Math.random(); valueOf() { return this.#n; } })();',
    },
    code: `import money from 'money'; let total = money.make();
      function subject(price) { return [price++, price, --total]; }
      await report(() => subject(money.make()));`,
    volatile: true,
  },
  'for await takes outside values apart in a pattern of several lines': {
    files: FEED,
    code: `import feed from 'feed';
      async function subject() {
        for await (const {
          n, // the "number
          ...rest
        } of feed.rows()) return [n, rest];
      }
      await report(subject);`,
    volatile: true,
  },
  'a function in a block does not hide a module variable where a let stops its hoisting': {
    cjs: `let rate = 1; rate += Math.random();
      function subject() { for (let rate of [1]) { function rate() {} } { async function rate() {} } return rate; }
      exports.done = report(subject);`,
    volatile: true,
  },
  "an outside object is a class member's key": {
    files: { 'node_modules/keys/index.js': 'exports.key = { toString: () => String(Math.random()) };' },
    code: `import keys from 'keys';
      const subject = () => Object.keys(new (class { [keys.key] = 1; [keys.key]() {} })());
      await report(subject);`,
    volatile: true,
  },
  "a closure in the pattern of a for await reads its function's variables": {
    files: FEED,
    code: `import feed from 'feed'; let rate = Math.random();
      async function subject() { for await (const { n, price = () => n * rate } of feed.rows()) return price(); }
      await report(subject);`,
    volatile: true,
  },
  'for await assigns to a pattern and to a member': {
    files: FEED,
    code: `import feed from 'feed'; let n; const last = {};
      async function subject() { for await ({ n } of feed.rows()); for await ((last.row) of feed.rows()); return [n, last.row.m]; }
      await report(subject);`,
    volatile: true,
  },
});
