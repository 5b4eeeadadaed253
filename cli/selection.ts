// Which recordings a command is to take, by the flags that several commands share.
import { nameTest, pathTest, type Test } from '../agent/rules/globs.js';
import { routeTest } from '../agent/rules/route.js';
import { hasFailed } from '../recording/failure.js';
import { parseTime } from '../recording/store/age.js';
import type { Listed } from '../recording/store/store.js';
import { findEntry } from './recordings.js';
import { UsageError } from './usage-error.js';

/** A recording is taken where it fits every flag that is given, and any one of a flag's values. */
export interface Selection {
  id?: string[];
  method?: string[];
  route?: string[];
  tag?: string[];
  since?: string;
  failed?: boolean;
  trace?: string;
}

/** `90s`, `15m`, `2h`, `7d`, `1w`, or a date. */
export function readTime(flag: string, text: string): number {
  const time = parseTime(text);
  if (time === undefined) throw new UsageError(`${flag} takes an age such as 30m, 2h or 7d, or a date, not "${text}"`);
  return time;
}

/** A trace's id, the beginning of one, or a whole `traceparent` header. */
function readTrace(text: string): string {
  const id = /^(?:[\da-f]{2}-(?=[\da-f]{32}-))?([\da-f]{1,32})(?:-[\da-f]{16}-[\da-f]{2})?$/.exec(
    text.toLowerCase(),
  )?.[1];
  if (id === undefined)
    throw new UsageError(`--trace takes a trace's id, of up to 32 hex digits, or a traceparent header, not "${text}"`);
  return id;
}

/** `file::name`, or either alone, each as a rule would spell it. A method's name fits without its class too. */
export function methodTest(pattern: string): Test {
  if (pattern.trim() === '') return () => false;
  const written = pattern.replaceAll('\\', '/').replace(/^\.\//, '');
  const [file, name] = written.includes('::') ? written.split('::') : [written, undefined];
  const [fitsFile, fitsName] = [pathTest(file), nameTest(name ?? file)];
  return (method) => {
    const at = method.lastIndexOf('::');
    if (method === pattern || at < 0) return method === pattern || fitsName(method);
    const [itsFile, itsName] = [method.slice(0, at), method.slice(at + 2)];
    const isNamed = fitsName(itsName) || fitsName(itsName.replace(/^.*\./, ''));
    return name === undefined ? isNamed || fitsFile(itsFile) : isNamed && fitsFile(itsFile);
  };
}

export function select(entries: Listed[], selection: Selection): Listed[] {
  const { id, method, route, tag, since, failed, trace } = selection;
  const traceId = trace === undefined ? undefined : readTrace(trace);
  const named = id && new Set(id.flatMap((each) => each.split(',')).map((each) => findEntry(entries, each).summary.id));
  const methods = method?.map(methodTest);
  const routes = route?.map(routeTest);
  const earliest = since === undefined ? Number.NEGATIVE_INFINITY : readTime('--since', since);
  const verdicts = new Map<string, boolean>();
  const fitsMethod = (each: string): boolean => {
    if (!methods) return true;
    if (!verdicts.has(each))
      verdicts.set(
        each,
        methods.some((fits) => fits(each)),
      );
    return verdicts.get(each) as boolean;
  };
  return entries.filter(({ summary, notes }) => {
    const { id, method, http, environment, startedAt } = summary;
    return (
      startedAt >= earliest &&
      (!failed || hasFailed(summary)) &&
      (traceId === undefined || summary.traceId?.startsWith(traceId)) &&
      (named?.has(id) ?? true) &&
      fitsMethod(method) &&
      (routes?.some((fits) => http && fits(http.method, http.url)) ?? true) &&
      (tag?.some((each) => each === environment || notes?.tags?.includes(each)) ?? true)
    );
  });
}
