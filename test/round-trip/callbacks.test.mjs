import { roundTrips } from '../support/round-trip.mjs';

const tools = {
  'node_modules/tools/index.js': `
  exports.map = (list, fn) => list.map((item) => fn(item));
  exports.later = (value, fn) => { setTimeout(fn, 1, null, value); };
  exports.visit = (visitor) => visitor.enter({ type: 'node' }) + visitor.label;
  exports.co = (make) => new Promise((resolve) => { const it = make(); const step = (v) => { const r = it.next(v); r.done ? resolve(r.value) : Promise.resolve(r.value).then(step); }; step(); });
  exports.backwards = async (all) => { await null; all.toReversed().forEach((fn) => fn(10)); };
  exports.drain = (iterable) => [...iterable].length;
  exports.Model = class Model { constructor(row) { this.row = row; this.setUp(); } save() { return this.validate() ? 'saved ' + this.row.id : 'invalid'; } };
`,
};

roundTrips('callbacks', {
  'a result counts as it was on return, though it changes before the callback is used': {
    recordings: 1,
    break: ['uses: 0', 'uses: 1'],
    code: `function subject(check) { const schema = { uses: 0, run() { schema.uses++; return check(); } }; return schema; }
      subject(() => true).run();`,
  },
  'a top-level function is called back by a package': {
    files: tools,
    break: ['n * 2', 'n * 3'],
    code: `import { map } from 'tools'; const twice = (n) => n * 2; const subject = (list) => map(list, twice); await report(() => subject([1, 2]));`,
  },
  'a top-level function and a bound method are called back later': {
    files: tools,
    break: ['seen.push(value)', 'seen.push(value + 1)'],
    code: `import { later } from 'tools'; import { sleep } from 'kit';
      const seen = []; function note(error, value) { seen.push(value); }
      class Sum { total = 0; add(by, error, value) { this.total += by * value; } }
      async function subject() { const sum = new Sum(); later(1, note); later(2, sum.add.bind(sum, 10)); await sleep(20); return [seen, sum.total]; }
      await report(subject);`,
  },
  'closures from one loop are told apart': {
    files: tools,
    break: ['i + value', 'i - value'],
    code: `import { backwards } from 'tools';
      function subject() { const seen = []; const all = []; for (let i = 0; i < 3; i++) all.push((value) => seen.push(i + value)); return backwards(all).then(() => seen); }
      await report(subject);`,
  },
  "a package calls an object's methods and getters": {
    files: tools,
    break: ["'in '", "'at '"],
    code: `import { visit } from 'tools';
      class Visitor { enter(node) { return 'by ' + node.type; } get label() { return '!'; } }
      const subject = () => [visit({ enter: (node) => 'in ' + node.type, get label() { return '?'; } }), visit(new Visitor())];
      await report(subject);`,
  },
  'a listener that was added long before runs within emit': {
    break: ['sum += n', 'sum -= n'],
    code: `import { EventEmitter } from 'node:events';
      const bus = new EventEmitter(); let sum = 0; bus.on('add', (n) => { sum += n; });
      function subject(n) { bus.emit('add', n); return sum; }
      await report(() => subject(2), () => subject(3));`,
  },
  'a package drives a generator': {
    files: tools,
    volatile: true,
    break: ['a + b', 'a - b'],
    code: `import { co, drain } from 'tools'; import { sleep } from 'kit';
      function* numbers(n) { while (n--) yield Math.random(); }
      const subject = () => co(function* () { const a = yield sleep(1, Math.random()); const b = yield drain(numbers(2)); return a + b; });
      await report(subject);`,
  },
  'an own class extends a class of a package': {
    files: tools,
    break: ['this.row.id > 0', 'this.row.id > 5'],
    code: `import { Model } from 'tools';
      class User extends Model { tags = ['new']; setUp() { this.ready = true; } validate() { return this.row.id > 0; } save() { return super.save() + this.tags; } }
      const loaded = new User({ id: 2 });
      const subject = (id) => { const user = new User({ id }); user.tags.push('made'); return [user.save(), user.ready, user instanceof Model, loaded.save()]; };
      await report(() => subject(1), () => subject(0));`,
  },
  'a pipeline through an own Transform and an async generator': {
    break: ['toUpperCase', 'toLowerCase'],
    code: `import { Readable, Transform, Writable } from 'node:stream'; import { pipeline } from 'node:stream/promises';
      class Upper extends Transform { _transform(chunk, _, done) { done(null, chunk.toString().toUpperCase()); } }
      async function subject(words) { const out = [];
        await pipeline(Readable.from(words), new Upper(), async function* (source) { for await (const chunk of source) yield chunk + '!'; }, new Writable({ write(chunk, _, done) { out.push(String(chunk)); done(); } }));
        return out.join(''); }
      await report(() => subject(['a', 'b']));`,
  },
  'a child process': {
    volatile: true,
    break: ['out += chunk', 'out = chunk + 1'],
    code: `import { spawn, execFileSync } from 'node:child_process';
      const subject = () => new Promise((resolve) => { let out = execFileSync(process.execPath, ['-p', '1'], { encoding: 'utf8' });
        const child = spawn(process.execPath, ['-p', 'Math.random()']); child.stdout.on('data', (chunk) => { out += chunk; }); child.on('close', (code) => resolve([code, out])); });
      await report(subject);`,
  },
  'an interval, cleared by its own callback': {
    code: `const subject = () => new Promise((resolve) => { let n = 0; const timer = setInterval(() => { if (++n === 3) { clearInterval(timer); resolve(n); } }, 1); timer.ref(); });
      await report(subject);`,
  },
  'a callback-style method answers at once or later': {
    files: tools,
    recordings: 2,
    break: ["done(null, 'cached')", "done(null, 'stale')"],
    refactor: ['(error, value) => done(error, value + 1)', 'function (e, v) { return done(e, 1 + v); }'],
    code: `import { later } from 'tools';
      function subject(n, done) { if (n === 0) return void done(null, 'cached'); later(n, (error, value) => done(error, value + 1)); }
      await new Promise((resolve) => subject(0, (_, a) => { console.log(a); setTimeout(() => subject(1, (_, b) => resolve(console.log(b)))); }));`,
  },
  'a callback that starts the next call gives two recordings': {
    files: tools,
    recordings: 2,
    code: `import { later } from 'tools';
      function subject(n, done) { later(n, (_, value) => done(value)); }
      await new Promise((resolve) => subject(1, () => subject(2, resolve)));`,
  },
  'a handler that never calls next ends when its work does': {
    recordings: 1,
    break: ['send(rows)', 'send(rows + 1)'],
    code: `import { send, sleep } from 'kit';
      function subject(req, next) { sleep(1, req.id).then((rows) => send(rows)).catch(next); }
      subject({ id: 1 }, () => {}); await sleep(20);`,
  },
  'outside functions are given to built-ins': {
    volatile: true,
    code: `import { basename } from 'node:path'; import { luck, send } from 'kit';
      const subject = (files) => [files.map(luck), files.map(String), files.filter(Boolean), Array.prototype.map.call(files, luck), 'ab'.replace(/./g, luck), send.bind(null, 1)(2), basename.call(null, files[0]), Reflect.apply(luck, null, []), files.map(Math.random)];
      await report(() => subject(['a/b', 'c']));`,
  },
  'one call runs the callback of another': {
    code: `const waiting = []; let busy = false;
      function subject(name) { return new Promise((resolve) => {
        const run = () => { busy = true; setTimeout(() => { busy = false; resolve([name, waiting.length]); waiting.shift()?.(); }, 1); };
        busy ? waiting.push(run) : run(); }); }
      await report(() => subject('a'), () => subject('b'), () => subject('c'));`,
  },
  'a bound async method resolves to an object with closures': {
    code: `class Checker { async #run() { await null; let error; return { get error() { return (error ??= 'bad'); } }; } async check() { return this.#run(); } }
      const checker = new Checker(); const check = checker.check.bind(checker);
      const subject = async () => (await check()).error;
      await report(subject);`,
  },
  'a callback is used through what the call returned': {
    recordings: 1,
    break: ['test(n)', 'test(-n)'],
    code: `const rules = [];
      function subject(test) { rules.push(() => 1); return { run: (n) => test(n) }; }
      console.log(subject((n) => n > 0).run(2));`,
  },
  'a lock made of promises': {
    code: `import { sleep } from 'kit';
      let tail = Promise.resolve(); let count = 0;
      async function subject() { const before = tail; let release; tail = new Promise((resolve) => { release = resolve; }); await before; try { await sleep(1); return ++count; } finally { release(); } }
      await report(subject, subject, subject);`,
  },
});
