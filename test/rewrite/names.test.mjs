// V8 names a function in stack traces after the words around it, which must not become ours.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertUnchanged } from './support.mjs';

const SET_UP = 'const same = (x) => x, k = "k", a = { b: {}, no: 0 }; let f; function A() {}';

/** Each leaves the function in `a.c` or in `f`. */
const PLACES = `
  a.c = @
  a.b.c = @; f = a.b.c
  a[k] = @; f = a.k
  a["c"] = @
  a[0] = @; f = a[0]
  a["b-c"] = @; f = a["b-c"]
  a[k && "b"].c = @; f = a.b.c
  this.c = @; f = this.c
  A.prototype.c = @; f = A.prototype.c
  same(a).c = @
  a.c = a.d = @
  f = a.d = @
  a.c ??= @
  a.c = a.no || @
  a.c = a.no ? 0 : @
  a.c = same(@)
  a.d = [@]; f = a.d[0]
  a.d = { e: [@] }; f = a.d.e[0]
  f = a.no || @
  f = a.no ? 0 : @
  f = same(@)
  same(a.c = @)
  a.same = same; f = a.same({ c: k && @ }).c.valueOf()
  same(a.c = @).toString()
  a.same = same; a.same({ c: f = k && @ })
  f = same({ c: k && @ }).c
  const g = () => { return { c: k && @ }; }; f = g().c
  same(a)[k] = @; f = a.k
  (() => { return a.c = @; })()
  f = (() => @)()
  f = (() => { return a.no || @; })()
  const g = a.no ? 0 : @; f = g
  const g = [a.b, same(k), @]; f = g[2]
  (() => { f = k && @; })()
  ((g = a.no || @) => { f = g; })()
  new class { #p; constructor() { this.#p = @; f = this.#p; } }`
  .trim()
  .split(/\n\s*/);

const FUNCTIONS = {
  'a function': ['function () { throw new Error("x"); }', 'found()'],
  'an arrow': ['(() => { throw new Error("x"); })', 'found()'],
  'a class': ['class { constructor() { throw new Error("x"); } }', 'new found()'],
};

for (const [name, [text, call]] of Object.entries(FUNCTIONS)) {
  it(`keeps the name that stack traces give ${name} which has none`, async () => {
    const cases = PLACES.map((place) => `${SET_UP} ${place.replace('@', text)}; const found = f ?? a.c; ${call}`);
    assert.ok((await assertUnchanged(cases)).every(({ message }) => message === 'x'));
  });
}
