// node:test and node:assert.
import { type Code, call, list, quote, record, usesOf } from './code.js';
import { type Answer, type Idiom, implementationOf } from './idiom.js';

const assert = (method: string): Code => [{ uses: 'assert' }, `.${method}`];
const context: Code = { uses: 't' };

export function nodeIdiom(typed: boolean): Idiom {
  function implementation(answers: Answer[]): Code {
    const each = answers.map((answer) => implementationOf(answer, typed));
    return each.length === 1 ? each[0] : call({ uses: 'inTurn' }, ...each);
  }
  return {
    parameters: (body) => (usesOf(body).has('t') ? 't' : ''),
    same: (actual, expected) => call(assert('equal'), actual, expected),
    equal: (actual, expected) => call(assert('deepEqual'), actual, expected),
    throws: (code, error, isAsync) =>
      isAsync ? call(['await ', assert('rejects')], code, error) : call(assert('throws'), ['() => ', code], error),
    stub: (answers) => call([context, '.mock.fn'], implementation(answers)),
    spy: (holder, key, answers) =>
      call([context, '.mock.method'], typed ? [holder, ' as any'] : holder, quote(key), implementation(answers)),
    afterRestoring: (spy, step) => [context, `.after(() => { ${spy}.mock.restore(); `, step, '; })'],
    called: (stub, calls) => [
      call(
        assert('deepEqual'),
        `${stub}.mock.calls.map((call${typed ? ': any' : ''}) => call.arguments)`,
        list(calls.map(list)),
      ),
    ],
    clock: (time) =>
      call(
        [context, '.mock.timers.enable'],
        record([
          ['apis', "['Date']"],
          ['now', time],
        ]),
      ),
    environment: (values) => values.map(([name, value]) => call({ uses: 'setEnv' }, context, quote(name), value)),
  };
}

/** What node:test lacks, by name. */
export function nodeHelpers(typed: boolean): Record<string, string> {
  const type = (text: string): string => (typed ? `: ${text}` : '');
  return {
    inTurn: `/** Gives one answer to each call, and then repeats the last. */
function inTurn(...answers${type('Function[]')}) {
  let calls = 0;
  return function (${typed ? 'this: unknown, ' : ''}...args${type('unknown[]')}) {
    return answers[Math.min(calls++, answers.length - 1)].apply(this, args);
  };
}`,
    setEnv: `function setEnv(t${type('{ after(undo: () => void): void }')}, name${type('string')}, value${type('string | undefined')}) {
  const before = process.env[name];
  const put = (text${type('string | undefined')}) => {
    if (text === undefined) delete process.env[name];
    else process.env[name] = text;
  };
  put(value);
  t.after(() => put(before));
}`,
  };
}
