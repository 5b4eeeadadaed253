// A program is `{ seed, mode, depth, tree }`. This gives its text.
import { parse } from 'acorn';
import { fixturesFor } from './fixtures.mjs';

const FRAMES = {
  module: ["import kit from 'kit';", 'export { entry };'],
  strict: ["'use strict'; const kit = require('kit');", 'exports.entry = entry;'],
  sloppy: ["const kit = require('kit');", 'exports.entry = entry;'],
};

export const textOf = (node) => (typeof node === 'string' ? node : node.parts.map(textOf).join(''));

export const fileOf = ({ mode }) => (mode === 'module' ? 'main.mjs' : 'main.cjs');

export function sourceOf({ mode, tree }) {
  const [head, foot] = FRAMES[mode];
  const code = textOf(tree);
  return [head, ...fixturesFor(code), code, foot, ''].join('\n');
}

export function isValid(program) {
  try {
    parse(sourceOf(program), { ecmaVersion: 2024, sourceType: program.mode === 'module' ? 'module' : 'commonjs' });
    return true;
  } catch {
    return false;
  }
}
