/** `items[0].id`, `items.*.id`, `headers["x-id"]` and `$.id` as their steps. */
export function stepsOf(path: string): string[] {
  const steps = path
    .replace(/^\$(?=[.[])/, '')
    .matchAll(/\[("(?:[^"\\]|\\.)*")\]|\['([^']*)'\]|\[([^\]]*)\]|[^.[\]]+/g);
  return Array.from(steps, ([plain, double, single, index]) =>
    double === undefined
      ? (single ?? (index === '' ? '*' : index) ?? plain)
      : double.slice(1, -1).replace(/\\(.)/g, '$1'),
  );
}

type StepTest = RegExp | '**';

function testOf(step: string): StepTest {
  const literals = step.split('*').map((text) => text.replace(/[^\w]/g, '\\$&'));
  return step === '**' ? step : new RegExp(`^${literals.join('.*')}$`, 's');
}

/** Whether the tests fit the path, or a beginning of it. */
function fits(tests: StepTest[], path: readonly string[], next = 0, at = 0): boolean {
  const test = tests[next];
  if (test === undefined) return true;
  if (test !== '**') return at < path.length && test.test(path[at]) && fits(tests, path, next + 1, at + 1);
  for (let rest = at; rest <= path.length; rest++) if (fits(tests, path, next + 1, rest)) return true;
  return false;
}

/** In a pattern, `*` is any part of one step and `**` any number of steps. All that is within a match is ignored too. */
export function ignoredPaths(patterns: string[]): (path: readonly string[]) => boolean {
  const lists = patterns.map((pattern) => stepsOf(pattern).map(testOf)).filter(({ length }) => length > 0);
  return (path) => lists.some((tests) => fits(tests, path));
}
