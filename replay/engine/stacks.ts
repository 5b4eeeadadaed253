import { decodePrimitive } from '../../recording/values.js';
import type { Difference } from '../result.js';
import { whereAt } from './program.js';
import type { Session } from './session.js';
import { FILTERS } from './source/decisions.js';
import { type Compiled, scriptsByHash } from './source/scripts.js';

const NativeError = Error;
const { captureStackTrace } = Error;
const sitesOfErrors = new WeakMap<object, NodeJS.CallSite[]>();

export function callSites(): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = NativeError;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(NativeError, { prepareStackTrace: (_: unknown, sites: unknown) => sites, stackTraceLimit: 40 });
  captureStackTrace(holder, callSites);
  const sites = holder.stack;
  Object.assign(NativeError, { prepareStackTrace, stackTraceLimit });
  return Array.isArray(sites) ? sites : [];
}

export const scriptOf = (site: NodeJS.CallSite): Compiled | undefined => scriptsByHash.get(site.getScriptHash());

export const isUserCode = (site: NodeJS.CallSite | undefined): boolean =>
  site !== undefined && scriptOf(site) !== undefined;

/** The code that called into the engine. */
export function caller(): NodeJS.CallSite | undefined {
  const isOurs = (site: NodeJS.CallSite): boolean =>
    site.getFileName()?.startsWith(__dirname) ?? !FILTERS.test(site.getFunctionName() ?? '');
  const sites = callSites();
  // The engine uses built-ins too.
  return sites.find((site, i) => !isOurs(site) && (site.getFileName() || scriptOf(sites[i + 1] ?? site)));
}

/** The innermost place in the user's code. */
export function whereOf(sites: NodeJS.CallSite[]): Difference['where'] {
  const site = sites.find(scriptOf);
  const script = site && scriptOf(site);
  return site && script && whereAt(script.outline, script.offsetInFile(site.getPosition()));
}

/** The replayed code's own frames, at their places in the user's source. */
function framesOf(sites: NodeJS.CallSite[]): string[] {
  return sites.flatMap((site) => {
    const script = scriptOf(site);
    if (!script) return [];
    const { outline } = script;
    const place = outline.lines.placeOf(script.offsetInFile(site.getPosition()));
    const { file, line, column } = outline.trace?.(place.line, place.column) ?? { ...place, file: outline.source.file };
    const name = site.getFunctionName();
    return `    at ${name ? `${name} (${file}:${line}:${column + 1})` : `${file}:${line}:${column + 1}`}`;
  });
}

/** Where this run made an error, whatever its `stack` says. */
export function traceOf(error: unknown): { where: Difference['where']; frames: string[]; isOwn: boolean } {
  const isError = error instanceof NativeError;
  if (isError) Reflect.get(error, 'stack');
  const sites = (isError && sitesOfErrors.get(error)) || [];
  return {
    where: whereOf(sites),
    frames: framesOf(sites),
    isOwn: isUserCode(sites.find((site) => site.getFileName())),
  };
}

/** A stack holds paths and callers that are part of the environment, so code that read one gets the recorded one. */
export function formatStacks(session: Session): void {
  const recorded = session.recording.body.stacks.map((stack) => String(decodePrimitive(stack)));
  NativeError.stackTraceLimit = 30;
  NativeError.prepareStackTrace = (error, sites) =>
    session.quietly(() => {
      sitesOfErrors.set(error, sites);
      const heading = NativeError.prototype.toString.call(error);
      const alike = recorded.filter((stack) => stack === heading || stack.startsWith(`${heading}\n    at `));
      const line = `:${whereOf(sites)?.line}:`;
      const best = alike.find((stack) => stack.slice(heading.length).split('\n')[1]?.includes(line)) ?? alike[0];
      // Errors from one place may still have had different callers.
      if (best !== undefined && alike.length > 1) recorded.push(...recorded.splice(recorded.indexOf(best), 1));
      return best ?? [heading, ...framesOf(sites)].join('\n');
    });
}
