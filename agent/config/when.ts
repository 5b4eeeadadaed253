// A rule's `when`. It is data, and is never evaluated as code.
import { parseArgumentPath, withoutPrefix } from './argument-path.js';
import { converted, describe, isRecord, oneOrMore, parsed, type Shape, Unreadable } from './shape.js';
import { parsePattern, patternFault } from './syntax.js';

export type Literal = string | number | boolean | null;

export type Condition = { path: string[] } & (
  | { test: 'in' | 'notIn'; values: Literal[] }
  | { test: 'gt' | 'gte' | 'lt' | 'lte'; bound: number | string }
  | { test: 'exists'; expected: boolean }
);

const OPERATORS = new Map(
  Object.entries({
    in: ['eq', 'equals', 'in', '==', '==='],
    notIn: ['ne', 'not', 'nin', 'notIn', '!=', '!=='],
    gt: ['gt', '>'],
    gte: ['gte', '>='],
    lt: ['lt', '<'],
    lte: ['lte', '<='],
    exists: ['exists'],
    matches: ['matches', 'regex'],
  }).flatMap(([test, spellings]) => spellings.map((spelling) => [spelling, test as Condition['test'] | 'matches'])),
);

const operatorOf = (key: string): Condition['test'] | 'matches' | undefined => OPERATORS.get(key.replace(/^\$/, ''));

function literal(value: unknown): Literal {
  if (typeof value === 'object' && value !== null) {
    throw new Unreadable(`when compares with strings, numbers, true, false and null, not with ${describe(value)}`);
  }
  try {
    if (typeof value === 'string') parsePattern(value);
  } catch {
    // A path such as /api/users only looks like a pattern with flags.
    if (/\/[dgimsuvy]*$/.test(value as string)) throw new Unreadable(patternFault(value as string));
  }
  return value as Literal;
}

function compare(path: string[], operator: string, value: unknown): Condition {
  const test = operatorOf(operator);
  if (test === 'in' || test === 'notIn') return { path, test, values: [value].flat().map(literal) };
  if (test === 'exists' && typeof value === 'boolean') return { path, test, expected: value };
  if (test === 'matches' && typeof value === 'string') {
    return compare(path, 'in', /^\/.*\/[dgimsuvy]*$/s.test(value) ? value : `/${value}/`);
  }
  if (!test) throw new Unreadable(`unknown operator ${operator}: use eq, ne, in, gt, gte, lt, lte, exists or matches`);
  if (test !== 'exists' && test !== 'matches' && (typeof value === 'number' || typeof value === 'string')) {
    return { path, test, bound: value };
  }
  const expected = test === 'exists' ? 'true or false' : test === 'matches' ? 'a pattern' : 'a number or a string';
  throw new Unreadable(`${operator} takes ${expected}, not ${describe(value)}`);
}

/** `{ "0": { "total": { "gt": 100 } }, "user.plan": ["pro", "team"] }` */
function fromObject(path: string[], value: unknown): Condition[] {
  if (Array.isArray(value) && path.length === 1 && /^(args|arguments)$/.test(path[0])) {
    return fromObject([], { ...value });
  }
  if (!isRecord(value)) return [compare(path, 'eq', value)];
  const entries = Object.entries(value);
  if (entries.length === 0) throw new Unreadable('this part of when is empty: give a condition, or leave it out');
  const isOperator = (key: string): boolean => operatorOf(key) !== undefined || /^\$[a-z]/.test(key);
  if (path.length > 0 && entries.some(([key]) => isOperator(key))) {
    return entries.map(([operator, operand]) => compare(path, operator, operand));
  }
  return entries.flatMap(([key, inner]) => fromObject(withoutPrefix([...path, ...parseArgumentPath(key)]), inner));
}

const COMPARISON =
  /\s*([^\s=!<>&|()]+)\s*([=!]==?|[<>]=?)\s*("[^"]*"|'[^']*'|-?\d+(?:\.\d+)?|true|false|null)\s*(&&|\|\||$)/gy;

/** `order.total > 100 && user.plan == 'pro' || retries > 2` */
function fromText(text: string): Condition[][] {
  const comparisons = [...text.matchAll(COMPARISON)];
  if (comparisons.at(-1)?.[4] !== '') {
    throw new Unreadable(
      `${describe(text)} is not a comparison such as "order.total > 100 && user.plan == 'pro'": when runs no code`,
    );
  }
  const alternatives: Condition[][] = [[]];
  for (const [, path, operator, operand, joint] of comparisons) {
    const value: unknown = /^["']/.test(operand)
      ? operand.slice(1, -1)
      : /\d/.test(operand)
        ? +operand
        : JSON.parse(operand);
    alternatives[alternatives.length - 1].push(compare(parseArgumentPath(path), operator, value));
    if (joint === '||') alternatives.push([]);
  }
  return alternatives;
}

const alternative = parsed({ type: ['object', 'string'] }, (value) => {
  if (typeof value === 'string') return fromText(value);
  if (isRecord(value)) return [fromObject([], value)];
  throw new Unreadable(`when must be an object such as { "order.total": { "gt": 100 } }, not ${describe(value)}`);
});

/** A call fits where all of the conditions of any one alternative hold. */
export const when: Shape<Condition[][]> = converted(oneOrMore(alternative), (lists) => lists.flat());
