import { parse, parseExpressionAt, tokenizer } from 'acorn';

const sources = [
  'const { a, b: [c = 1], ...rest } = await load(`x`);',
  'class A extends B { #p = 1; static { init(); } get q() { return this.#p ?? super.q; } }',
  'export default async function* f(...xs) { for await (const x of xs) yield* x; }',
  'outer: for (let i = 0; i < 9; i++) { try { continue outer; } finally { /a(?<n>b)+/giu.test(s); } }',
  "import x, * as y from './z.js'; x?.[y]?.(1n ** 2n);",
  'let a; let a;',
  'function (',
];

export const uses = [
  [(source) => parse(source, { ecmaVersion: 'latest', sourceType: 'module', locations: true }), sources],
  [(source) => [...tokenizer(source, { ecmaVersion: 2022 })].map(({ type, value }) => [type.label, value]), sources],
  [
    (source) => parseExpressionAt(source, 0, { ecmaVersion: 2020 }),
    ['a + b * c', '(x) => ({ x })', 'new A()?.b', '1 +'],
  ],
];
