// How a response differs from the recorded one, as data.

import { isRecord } from '../../agent/config/shape.js';
import { type Exchange, headerOf } from '../../recording/exchange.js';
import { ignoredPaths } from '../../recording/ignored-paths.js';
import { jsonOf, pathText, textOf } from './content.js';
import { endToEnd, grouped, hostOf, relativeTo, without } from './headers.js';

export interface ResponseDifference {
  /** `status`, `headers.name`, `body`, or a place in a JSON body such as `body.items[0].id`. */
  path: string;
  /** Each is missing where that response has nothing there. */
  recorded?: unknown;
  actual?: unknown;
  /** In a body of text, the first line that differs, from 1. The two values are then of that line. */
  line?: number;
}

export interface Comparison {
  differences: ResponseDifference[];
  /** The places that differ only where the recording has a stand-in. They count as the same. */
  masked: string[];
}

export interface CompareOptions {
  /** Patterns such as `**.updatedAt` or `headers.x-version`. In one of the body, `body.` may be left out. */
  ignore?: string[];
  /** The recorded exchange as `remasked` gives it, which tells where its stand-ins are. */
  twin?: Exchange;
}

/** These change with each response, or follow from the body. */
const PASSING =
  /^(?:date|age|etag|expires|last-modified|via|server-timing|content-(?:length|encoding)|trace(?:parent|state)|x-seam-mock|(?:x-)?(?:request|correlation|trace)-id|x-(?:response-time|runtime|amzn-.*id)|cf-ray|(?:x-)?ratelimit(?:-remaining|-reset)?)$/i;
const MOST_DIFFERENCES = 100;
const DEEPEST = 500;
const EXCERPT = 200;
const DELIMITER = /[\s"'=<>&;,/]/;

function headersOf({ request, response }: Exchange): Record<string, string> {
  const hosts = [hostOf(request.origin), headerOf(request, 'host')?.toLowerCase()];
  const steady = (name: string, value: string): string => {
    if (name === 'set-cookie') return value.replace(/=[^;]+/, '=…').replace(/(;\s*expires=)[^;]*/i, '$1…');
    return value.replace(/https?:\/\/[^\s<>,;]+/gi, (url) => relativeTo(url, hosts));
  };
  const groups = [...grouped(without(endToEnd(response?.headers ?? []), PASSING))];
  return Object.fromEntries(
    groups.map(([name, values]) => [name, values.map((each) => steady(name, each)).join(', ')]),
  );
}

function commonStart(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return i;
}

/** Whether `actual` is `recorded` with other words where the twin has them. */
function differsInSecretsOnly(recorded: unknown, actual: unknown, twin: unknown): boolean {
  if (twin === undefined || twin === recorded || typeof actual !== typeof recorded) return false;
  if (typeof recorded !== 'string' || typeof twin !== 'string') return typeof recorded === 'number';
  if (twin.length !== recorded.length) return false;
  let [start, end] = [commonStart(recorded, twin), recorded.length];
  while (recorded[end - 1] === twin[end - 1]) end--;
  while (start > 0 && !DELIMITER.test(recorded[start - 1])) start--;
  while (end < recorded.length && !DELIMITER.test(recorded[end])) end++;
  const [before, after, text] = [recorded.slice(0, start), recorded.slice(end), actual as string];
  if (text.length <= before.length + after.length || !text.startsWith(before) || !text.endsWith(after)) return false;
  // Between two secrets there may be other text, which counts.
  const words = (whole: string): string[] => whole.slice(start, whole.length - after.length).split(/[\s"'<>&;,]/);
  const [was, other, now] = [recorded, twin, text].map(words);
  return was.length === now.length && was.every((word, i) => word === now[i] || word !== other[i]);
}

const member = (holder: unknown, key: string): unknown =>
  typeof holder === 'object' && holder !== null && Object.hasOwn(holder, key) ? Reflect.get(holder, key) : undefined;

class Comparer implements Comparison {
  readonly differences: ResponseDifference[] = [];
  readonly masked: string[] = [];
  readonly isIgnored: (path: string[]) => boolean;

  constructor(ignore: string[]) {
    const fits = ignoredPaths(ignore);
    const fitsHeader = ignoredPaths(ignore.map((pattern) => pattern.toLowerCase().replace(/^header\b/, 'headers')));
    this.isIgnored = (path) =>
      path[0] === 'headers' ? fitsHeader(path) : fits(path) || (path.length > 1 && fits(path.slice(1)));
  }

  values(path: string[], recorded: unknown, actual: unknown, twin: unknown): void {
    if (recorded === actual || this.differences.length >= MOST_DIFFERENCES || this.isIgnored(path)) return;
    const areLists = Array.isArray(recorded) && Array.isArray(actual);
    if (!areLists && !(isRecord(recorded) && isRecord(actual))) {
      if (differsInSecretsOnly(recorded, actual, twin)) this.masked.push(pathText(path));
      else this.differences.push({ path: pathText(path), recorded, actual });
    } else if (path.length > DEEPEST) {
      this.differences.push({ path: pathText(path), recorded: 'too deep to compare', actual: 'too deep to compare' });
    } else {
      for (const key of new Set([...Object.keys(recorded), ...Object.keys(actual)]))
        this.values([...path, key], member(recorded, key), member(actual, key), member(twin, key));
    }
  }

  bodies(recorded: Uint8Array, actual: Uint8Array, twin: Uint8Array): void {
    if (Buffer.compare(recorded, actual) === 0 || this.isIgnored(['body'])) return;
    const [was, now, other] = [recorded, actual, twin].map(textOf);
    const [wasData, nowData] = [jsonOf(was), jsonOf(now)];
    if (wasData !== undefined && nowData !== undefined) this.values(['body'], wasData, nowData, jsonOf(other));
    else if (was !== undefined && now !== undefined) this.#texts(was, now, other ?? was);
    else {
      const at = recorded.findIndex((byte, i) => byte !== actual[i]);
      const actualText = `${actual.length} bytes, which differ from byte ${at < 0 ? recorded.length : at}`;
      this.differences.push({ path: 'body', recorded: `${recorded.length} bytes`, actual: actualText });
    }
  }

  #texts(...texts: string[]): void {
    const [was, now, twin] = texts.map((text) => text.split('\n'));
    for (let i = 0; i < Math.max(was.length, now.length); i++) {
      if (was[i] === now[i] || differsInSecretsOnly(was[i], now[i], twin[i])) continue;
      const from = Math.max(0, commonStart(was[i] ?? '', now[i] ?? '') - EXCERPT / 4);
      const [recorded, actual] = [was[i], now[i]].map((line) => line?.slice(from, from + EXCERPT));
      this.differences.push({ path: 'body', line: i + 1, recorded, actual });
      return;
    }
    this.masked.push('body');
  }
}

/** Compares status, headers and body, up to 100 differences. A body that the recording lacks in part is left out. */
export function compareResponses(recorded: Exchange, actual: Exchange, options: CompareOptions = {}): Comparison {
  const { ignore = [], twin = recorded } = options;
  const comparer = new Comparer(ignore);
  const [was, now] = [recorded.response, actual.response];
  comparer.values(['status'], was?.status, now?.status, undefined);
  if (was && now) {
    comparer.values(['headers'], headersOf(recorded), headersOf(actual), headersOf(twin));
    if (was.cut === undefined) comparer.bodies(was.body, now.body, twin.response?.body ?? was.body);
  }
  return { differences: comparer.differences, masked: comparer.masked };
}
