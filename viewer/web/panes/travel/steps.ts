// What a replay's steps say about one moment of it.
import type { Step, Travel } from '../../../../replay/result.js';

export interface LineNote {
  /** How often the line has run so far. */
  runs: number;
  values: [name: string, text: string][];
}

/** The frame and those that called it, innermost first. */
export function callersOf({ frames }: Travel, frame: number): number[] {
  const chain: number[] = [];
  for (let at = frame; at >= 0; at = frames[at].parent) chain.push(at);
  return chain;
}

/** The nearest step that is not within a call made by this function, or with `isOut`, not in this function either. */
export function stepOver(travel: Travel, at: number, by: 1 | -1, isOut = false): number {
  const { steps, frames } = travel;
  const { frame } = steps[at];
  const within = new Set([frame]);
  frames.forEach(({ parent }, i) => {
    if (within.has(parent)) within.add(i);
  });
  let next = at + by;
  while (steps[next + by] && within.has(steps[next].frame) && (isOut || steps[next].frame !== frame)) next += by;
  return next;
}

/** The next step on that line, from the start again after the last. */
export function nextOnLine({ steps }: Travel, at: number, file: string, line: number): number {
  const isThere = (step: Step): boolean => step.file === file && step.line === line;
  const later = steps.findIndex((step, i) => i > at && isThere(step));
  return later < 0 ? steps.findIndex(isThere) : later;
}

/** The variables that differ from the step before in the same function. */
export function changedAt({ steps }: Travel, at: number): Set<string> {
  const { frame, variables } = steps[at];
  const before = new Map(steps.findLast((step, i) => i < at && step.frame === frame)?.variables ?? variables);
  return new Set(variables.filter(([name, text]) => before.get(name) !== text).map(([name]) => name));
}

/**
 * Gives, for a line of the file, the variables that it names as its latest run left them. Those of the present line,
 * and of a line that is waiting for a call, are as the line found them.
 */
export function lineNotes(
  travel: Travel,
  at: number,
  file: string,
): (line: number, text: string) => LineNote | undefined {
  const { steps, texts } = travel;
  const latest = new Map<number, { runs: number; step: Step; after?: Step }>();
  const running = new Map<number, { after?: Step }>();
  for (const step of steps.slice(0, at + 1)) {
    const previous = running.get(step.frame);
    if (previous) previous.after = step;
    if (step.file !== file) continue;
    const runs = Math.max(1, (latest.get(step.line)?.runs ?? 0) + (step.returns === undefined ? 1 : 0));
    const visit = { runs, step };
    latest.set(step.line, visit);
    running.set(step.frame, visit as { after?: Step });
  }
  return (line, text) => {
    const visit = latest.get(line);
    if (!visit) return undefined;
    const { runs, step, after } = visit;
    const known = new Map([...step.variables, ...(after?.variables ?? [])]);
    const code = text.replace(/'[^']*'|"[^"]*"|\/\/.*/g, '');
    const names = new Set(code.match(/(?<![\p{ID_Continue}$]|[^.]\.)[\p{ID_Start}$_][\p{ID_Continue}$]*/gu));
    const values = [...names].flatMap((name): LineNote['values'] => {
      const value = texts[known.get(name) ?? -1];
      return value === undefined || value.startsWith('[Function') ? [] : [[name, value]];
    });
    return { runs, values: step.returns === undefined ? values : [['returns', texts[step.returns]]] };
  };
}
