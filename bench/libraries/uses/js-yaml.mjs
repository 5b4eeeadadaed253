import * as yaml from 'js-yaml';
import { orders } from '../inputs.mjs';

const documents = [
  'name: shop\nports: [80, 443]\nenv:\n  DEBUG: true\n  RATE: 1.5e3',
  'base: &base { retries: 3 }\njob:\n  <<: *base\n  again: *base',
  'text: |\n  two\n  lines\nfolded: >-\n  one\n  line',
  '- 2024-02-29\n- 0x1f\n- ~\n- .inf\n- "esc\\u00e9"',
  'data: !!binary aGVsbG8=',
  'a: 1\n a: 2',
  'a: 1\na: 2',
];

export const uses = [
  [(text) => yaml.load(text), documents],
  [(order) => yaml.dump(order, { sortKeys: true }), orders],
];
