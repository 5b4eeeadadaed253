// V8 words these errors from the source text, by the form of the expression and the place where it stands.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertUnchanged } from './support.mjs';

const FORMS =
  `v  o.v  o[k]  o?.v  f()  o.f()  o?.f()  o.g().f()  f().v  c?v:v  c?v:f()  v||v  v||f()  v??v  c&&v  (0,v)  w=v  o.w=v
  -v  v+v  w++  new C  ({})  1  1+2  !0  null  this  f\`\`  v()  o.v()  o.g().v()  new v  (o?.v).v  super.v\`\`  ({k}=o).v
  (function(){v;v;v})()  (function*(){v})().v  ((a=1)=>{v;v;v})()  (async()=>{v;v})().v  (class{a(){}b(){}static v}).v`.split(
    /\s{2,}/,
  );

const PLACES = {
  'for…of': 'for (const x of @);',
  'for await': 'for await (const x of @);',
  'a spread element': '[...@]',
  'a spread as the last argument': 'f(...@)',
  'a spread as an earlier argument': 'f(...@, 1)',
  'an array declaration': 'const [x] = @',
  'an array declaration with a comment': 'const [x] = // (\n @',
  'an array assignment': '[w] = @',
  "an array parameter's default": '(([x] = @) => {})()',
  "a nested array pattern's default": 'const { a: [x] = @ } = {}',
  'an object declaration': 'const { x } = @',
  'an object assignment': '({ w } = @)',
  "an object parameter's default": '(({ x } = @) => {})()',
  "a nested object pattern's default": 'const { a: { x } = @ } = {}',
  "an object assignment to a closure's variables": '(() => { ({ w, k } = @) })()',
  'an object assignment to members': '({ a: o.a, b: o.b } = @)',
  'a callee': '(@).absent(\n)',
};

for (const [name, place] of Object.entries(PLACES)) {
  it(`keeps the message of a failure in ${name}`, async () => {
    const cases = ['undefined', '{ v: 1 }'].flatMap((value) => {
      const setUp = `let v = ${value}, w = v, k = 'v', c = 1, f = () => v, o = { v, f, g: () => o }; class C {}`;
      return FORMS.map((form) => `${setUp} ${place.replace('@', form)}`);
    });
    const failures = (await assertUnchanged(cases, ['value', 'message'])).filter(({ message }) => message);
    assert.ok(failures.length > FORMS.length / 2);
  });
}
