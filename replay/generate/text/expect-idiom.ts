// Vitest and Jest, which differ in little.
import { type Code, call, keyOf, list, quote } from './code.js';
import { type Answer, type Idiom, implementationOf } from './idiom.js';

const expect = (actual: Code): Code => call({ uses: 'expect' }, actual);

/** `isLoose` is for code whose values come from outside Jest's sandbox, where every class is another. */
export function expectIdiom(mocks: 'vi' | 'jest', typed: boolean, isLoose: boolean): Idiom {
  const tool = (method: string): Code => [{ uses: mocks }, `.${method}`];

  function answering(mock: Code, answers: Answer[]): Code {
    return answers.reduce((chain, answer, i) => {
      const once = i < answers.length - 1 ? 'Once' : '';
      const { how, isAsync } = answer;
      if (how === 'gives' || (how === 'throws' && isAsync)) {
        const verb = how === 'throws' ? 'Rejected' : isAsync ? 'Resolved' : 'Return';
        return call([chain, `.mock${verb}Value${once}`], answer.value);
      }
      return call([chain, `.mockImplementation${once}`], implementationOf(answer, typed));
    }, mock);
  }

  return {
    parameters: () => '',
    same: (actual, expected) => call([expect(actual), '.toBe'], expected),
    equal: (actual, expected) => call([expect(actual), isLoose ? '.toEqual' : '.toStrictEqual'], expected),
    throws: (code, error, isAsync) =>
      isAsync
        ? call(['await ', expect(code), '.rejects.toMatchObject'], error)
        : call([expect(['() => ', code]), '.toThrow'], call('expect.objectContaining', error)),
    stub: (answers) => answering(tool(typed && mocks === 'jest' ? 'fn<(...args: any[]) => any>()' : 'fn()'), answers),
    spy(holder, key, answers) {
      const target = typed ? [holder, ' as unknown as Record<string, (...args: any[]) => any>'] : holder;
      return answering(call(tool('spyOn'), target, quote(key)), answers);
    },
    afterRestoring: (spy, step) => [{ uses: 'onTestFinished' }, `(() => { ${spy}.mockRestore(); `, step, '; })'],
    called: (stub, calls) =>
      calls.length === 1
        ? [[expect(stub), '.toHaveBeenCalledTimes(1)'], call([expect(stub), '.toHaveBeenCalledWith'], ...calls[0])]
        : [call([expect(`${stub}.mock.calls`), '.toEqual'], list(calls.map(list)))],
    clock: (time) => [tool('useFakeTimers'), mocks === 'vi' ? "({ toFake: ['Date'], now: " : '({ now: ', time, ' })'],
    environment(values) {
      if (mocks === 'vi') return values.map(([name, value]) => call(tool('stubEnv'), quote(name), value));
      const items = ['...process.env', ...values.map(([name, value]): Code => [keyOf(name), ': ', value])];
      return [call(tool('replaceProperty'), 'process', "'env'", { open: '{', items, close: '}' })];
    },
  };
}

/** The statements that undo what the tests in this text have replaced. */
export function undoing(mocks: 'vi' | 'jest', text: string): string[] {
  const steps = {
    'spyOn|replaceProperty': 'restoreAllMocks',
    useFakeTimers: 'useRealTimers',
    stubEnv: 'unstubAllEnvs',
  };
  return Object.entries(steps)
    .filter(([used]) => new RegExp(`\\b${mocks}\\.(${used})\\(`).test(text))
    .map(([, undo]) => `${mocks}.${undo}();`);
}
