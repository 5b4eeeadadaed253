// Which recordings a command is to take, by the flags that several commands share.
import { nameTest, pathTest, type Test } from '../agent/rules/globs.js';
import { routeTest } from '../agent/rules/route.js';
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
}

/** `90s`, `15m`, `2h`, `7d`, `1w`, or a date. */
export function readTime(flag: string, text: string): number {
  const time = parseTime(text);
  if (time === undefined) throw new UsageError(`${flag} takes an age such as 30m, 2h or 7d, or a date, not "${text}"`);
  return time;
}

/** `file::name`, or either alone, each as a rule would spell it. A method's name fits without its class too. */
export function methodTest(pattern: string): Test {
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

export function select(entries: Listed[], { id, method, route, tag, since }: Selection): Listed[] {
  const named = id && new Set(id.flatMap((each) => each.split(',')).map((each) => findEntry(entries, each).summary.id));
  const methods = method?.map(methodTest);
  const routes = route?.map(routeTest);
  const earliest = since === undefined ? Number.NEGATIVE_INFINITY : readTime('--since', since);
  const verdicts = new Map<string, boolean>();
  const fitsMethod = (each: string): boolean => {
    if (!verdicts.has(each)) verdicts.set(each, methods?.some((fits) => fits(each)) ?? true);
    return verdicts.get(each) as boolean;
  };
  return entries.filter(
    ({ summary: { id, method, http, environment, startedAt }, notes }) =>
      startedAt >= earliest &&
      (named?.has(id) ?? true) &&
      fitsMethod(method) &&
      (routes?.some((fits) => http && fits(http.method, http.url)) ?? true) &&
      (tag?.some((each) => each === environment || notes?.tags?.includes(each)) ?? true),
  );
}
