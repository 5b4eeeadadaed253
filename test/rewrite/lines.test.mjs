import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertUnchanged } from './support.mjs';

const SET_UP = 'let none, o = { fail() { throw new Error("x") } }, bad = { valueOf: o.fail };';

const CASES = {
  'a call whose parenthesis is on a later line': [
    '(0, o.fail\n)(\n)',
    '(o.fail\n)\n()',
    '(0, none\n)\n(1)',
    '(o.none\n)(\n)',
  ],
  'a property whose dot is on an earlier line': [
    'none.\na',
    'Number().none.\na',
    'o?.none.\na',
    'none\n.a',
    'o\n.none.\na.b',
  ],
  'a computed key over several lines': ['none[\n"a"\n]', '(\nnone\n)[o\n.a]', 'o[\nnone.a\n]'],
  'an operator whose right side ends on a later line': [
    'o instanceof\nnone',
    '"a" in (\nnone\n)',
    'bad ==\n1',
    'o\ninstanceof\no.a',
  ],
  'an iterated expression over several lines': [
    'for (const a of o\n.none);',
    'for (const a of String\n.call(\n).none);',
    '[...Number(\n)]',
  ],
  'an array pattern over several lines': ['const [\na,\nb\n] = none', 'const [\na\n] = Number(\n)'],
};

for (const [name, cases] of Object.entries(CASES)) {
  it(`keeps the line of a failure in ${name}`, async () => {
    const seen = await assertUnchanged(cases.map((each) => `${SET_UP}\n${each}`));
    assert.ok(seen.every(({ frames }) => frames?.length > 0));
  });
}
