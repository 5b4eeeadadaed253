// What the report of a replay says, as data. The terminal, JUnit and the viewer all render it.
import { causeOf } from '../recording/failure.js';
import { errorText, includeAdvice, placeText, withoutFramework } from '../recording/failure-words.js';
import type { Cause, StackFrame, Summary } from '../recording/recording.js';
import { shorten } from '../recording/render/primitive.js';
import { framesIn } from '../recording/stack.js';
import type { Listed } from '../recording/store/store.js';
import { digestIn } from './behaviour-text.js';
import type { Assumption, Difference, ReplayResult } from './result.js';

const ERROR_LENGTH = 500;
const ASSUMPTIONS_SHOWN = 10;
const ANSWERS_FILE = 'answers.cjs';

/** Whether the recorded failure is gone. */
export interface Verdict {
  tone: 'good' | 'bad' | 'warn';
  text: string;
  /** The recorded cause, where the text does not name it. */
  recorded?: string;
}

export interface Report {
  /** Why the replay is not the same, in one sentence, for a list of many. */
  reason: string;
  /** Set where the recorded call failed. */
  verdict?: Verdict;
  /** Where this run failed, innermost first. */
  frames: StackFrame[];
  assumed: (Assumption & { times: number })[];
  assumedLeftOut: number;
  /** How this run ended, where the verdict does not say it. */
  outcome?: string;
  differences: Difference[];
  /** The differences that come with a fix. They are no bad news. */
  effects: Difference[];
  /** How to record a cause that lies outside own code. */
  advice?: string;
  answers?: { file: string; text: string; command: string };
  /** What to do next, a sentence each. */
  next: string[];
}

/** It fails as it was recorded, after `verify --accept` took another behaviour. */
function isBugBack({ notes }: Listed, result: ReplayResult): boolean {
  return (
    result.failure === 'remains' &&
    notes?.accepted !== undefined &&
    digestIn(notes.accepted) !== digestIn(result.behaviour)
  );
}

const briefly = (cause: Cause): string => shorten(errorText(cause), ERROR_LENGTH);

function placed(cause: Cause): string {
  return cause.file === undefined ? briefly(cause) : `${briefly(cause)} (${placeText(cause)})`;
}

function statusOf({ http }: Summary, { response, status, behaviour }: ReplayResult): number | undefined {
  return response?.status ?? (status === 'same' && !behaviour ? http?.status : undefined);
}

function goneVerdict(summary: Summary, result: ReplayResult, cause: Cause | undefined): Verdict {
  const status = statusOf(summary, result);
  if (!summary.http) {
    return {
      tone: 'good',
      text: `The failure is gone. The call no longer throws ${cause ? placed(cause) : 'an error'}`,
    };
  }
  const now = status === undefined ? 'is now handled to its end' : `now answers ${status}`;
  const before = summary.http.status === undefined ? '' : `, where it answered ${summary.http.status}`;
  const recorded = cause && `The code no longer throws ${placed(cause)}`;
  return { tone: 'good', text: `The failure is gone. The request ${now}${before}.`, recorded };
}

function verdictOf(entry: Listed, result: ReplayResult): Verdict | undefined {
  const { summary } = entry;
  const cause = result.cause ?? causeOf(summary);
  const now = result.causeNow ?? result.error;
  const recorded = cause && `The recorded cause is ${placed(cause)}`;
  const naming = (lead: string, error: Cause | undefined): string =>
    error ? `${lead}: ${briefly(error)}` : `${lead}.`;
  switch (result.failure) {
    case 'gone':
      return goneVerdict(summary, result, cause);
    case 'remains': {
      const lead = isBugBack(entry, result) ? 'The bug is back, though its fix was accepted' : 'The failure remains';
      return { tone: 'bad', text: naming(lead, now ?? cause) };
    }
    case 'other':
      return { tone: 'bad', text: naming('It still fails, in another way', now), recorded };
    case 'unknown':
      return { tone: 'warn', text: 'The replay stopped before it could tell whether the failure is gone.', recorded };
    default:
      return undefined;
  }
}

/** An error that came from outside has its recorded stack, whose paths are another machine's. */
export function framesOf({ error, causeNow }: Pick<ReplayResult, 'error' | 'causeNow'>): StackFrame[] {
  const frames = framesIn(error?.stack ?? '', [], (path) => (/^(\/|\w+:)/.test(path) ? undefined : path));
  const { file, line } = causeNow ?? {};
  if (file === undefined || line === undefined) return frames;
  return frames.some((frame) => frame.file === file && frame.line === line)
    ? frames
    : [{ name: '', file, line }, ...frames];
}

export function outcomeText(summary: Summary, result: ReplayResult): string {
  const { outcome, shown, value, error } = result;
  if (outcome === 'unfinished') return 'did not finish';
  if (outcome === 'threw') return `threw ${error ? errorText(error) : shown}`;
  if (!summary.http) return `returned ${shown ?? JSON.stringify(value)}`;
  const status = statusOf(summary, result);
  return status === undefined ? 'handled the request to its end' : `answered ${status}`;
}

function counted(assumed: Assumption[]): Report['assumed'] {
  const distinct = new Map<string, Report['assumed'][number]>();
  for (const each of assumed) {
    const key = `${each.kind} ${placeText(each.where)} ${each.text}`;
    distinct.set(key, { ...each, times: (distinct.get(key)?.times ?? 0) + 1 });
  }
  return [...distinct.values()];
}

/** The last difference of a run that stopped says why it stopped, so that one stays. */
function withoutAssumed({ differences, assumed = [], outcome }: ReplayResult): Difference[] {
  const stop = outcome === 'unfinished' ? differences.at(-1) : undefined;
  const isAssumed = ({ kind, message, actual }: Difference): boolean =>
    kind === 'new-call' && assumed.some(({ text }) => message.includes(text) || actual === text);
  return differences.filter((each) => each === stop || !isAssumed(each));
}

function stepsAfterFix({ notes }: Listed, { assumed = [], behaviour }: ReplayResult): string[] {
  const answers = assumed.some(({ kind }) => kind === 'answer') ? ' with the same --answers' : '';
  if (notes?.accepted === undefined) {
    return [
      `Next, \`npx seam-agent verify --accept\`${answers} makes this recording a regression test.`,
      'Then `npx seam-agent gen-tests` writes it as a test file.',
    ];
  }
  return behaviour === undefined
    ? ['A fix has been accepted for this recording. `npx seam-agent verify` checks the code against it.']
    : [`If this change is meant, \`npx seam-agent verify --accept\`${answers} takes it in place of the accepted one.`];
}

export function reportOf(entry: Listed, result: ReplayResult): Report {
  const { summary, notes, index } = entry;
  const { failure } = result;
  const cause = result.causeNow ?? result.cause ?? causeOf(summary);
  // The recorded place holds only while the source is as it was.
  const causeNow = failure === 'remains' && result.changedFiles.length === 0 ? cause : result.causeNow;
  const isFixed = failure === 'gone' && result.status === 'different';
  // Where `verify` finds that an accepted fix has changed since, the differences are the news.
  const isWelcome = isFixed && (notes?.accepted === undefined || result.behaviour === undefined);
  const all = withoutAssumed(result);
  const isEffect = ({ kind }: Difference): boolean => isWelcome && kind !== 'unrecorded';
  const assumed = counted(result.assumed ?? []);
  const isTold = {
    gone: !!summary.http,
    remains: result.outcome === 'threw',
    other: result.outcome === 'threw',
    unknown: result.outcome === 'unfinished',
  };
  const command = `npx seam-agent replay ${index} --answers ${ANSWERS_FILE}`;
  const verdict = verdictOf(entry, result);
  return {
    reason: (isWelcome || isBugBack(entry, result) ? verdict?.text : result.differences[0]?.message) ?? '',
    verdict,
    frames: withoutFramework(framesOf({ error: result.error, causeNow })),
    assumed: assumed.slice(0, ASSUMPTIONS_SHOWN),
    assumedLeftOut: Math.max(0, assumed.length - ASSUMPTIONS_SHOWN),
    outcome: failure && isTold[failure] ? undefined : outcomeText(summary, result),
    differences: all.filter((each) => !isEffect(each)),
    effects: all.filter((each) => isEffect(each) && each.kind !== 'outcome'),
    advice: failure && failure !== 'gone' ? includeAdvice(summary, cause) : undefined,
    answers: result.answersFile === undefined ? undefined : { file: ANSWERS_FILE, text: result.answersFile, command },
    next: isFixed ? stepsAfterFix(entry, result) : [],
  };
}
