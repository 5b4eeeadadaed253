// What a plain test says, which each runner spells in its own way.
import type { Code } from './code.js';

/** What a stub does on one call. */
export type Answer = { isAsync: boolean } & (
  | { how: 'gives' | 'throws'; value: Code }
  | { how: 'itself' }
  /** It gives back one of its arguments. */
  | { how: 'echoes'; position: number }
);

export interface Idiom {
  /** The parameters of a test's function, given its body. */
  parameters(body: Code): string;
  same(actual: Code, expected: Code): Code;
  equal(actual: Code, expected: Code): Code;
  /** `error` holds the properties that the error must have. */
  throws(call: Code, error: Code, isAsync: boolean): Code;
  stub(answers: Answer[]): Code;
  /** Replaces a method for the length of the test. Its last answer repeats, so that no call gets through. */
  spy(holder: Code, key: string, answers: Answer[]): Code;
  /** As the test ends, undoes a spy and then takes a step. */
  afterRestoring(spy: string, step: Code): Code;
  called(stub: string, calls: Code[][]): Code[];
  clock(time: Code): Code;
  environment(values: [name: string, value: Code][]): Code[];
}

/** The answer as a function. */
export function implementationOf(answer: Answer, typed: boolean): Code {
  const head = answer.isAsync ? 'async ' : '';
  if (answer.how === 'itself') return `${head}function (${typed ? 'this: unknown' : ''}) { return this; }`;
  if (answer.how === 'echoes') return `${head}(...args${typed ? ': unknown[]' : ''}) => args[${answer.position}]`;
  const { how, value } = answer;
  if (how === 'throws') return [`${head}() => { throw `, value, '; }'];
  if (value === 'undefined') return `${head}() => {}`;
  const isObject = typeof value === 'object' && 'open' in value && value.open === '{';
  return isObject ? [`${head}() => (`, value, ')'] : [`${head}() => `, value];
}
