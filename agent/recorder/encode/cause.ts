// Describes the cause of a failure, at its place in the user's source.
import { findSourceMap, type SourceMapping } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { findPackage, leadsOut, relativePath } from '../../../instrument/load/package-paths.js';
import { tracerOf } from '../../../instrument/syntax/origin.js';
import { isObject } from '../../../recording/builtins.js';
import type { Cause, FrameRecord, Source, StackFrame } from '../../../recording/recording.js';
import { framesIn, isOwnFrame, placeOfCause } from '../../../recording/stack.js';
import type { Sighting } from '../failure/errors.js';
import { withoutWritingStacks } from '../failure/stack-formatter.js';
import { modulesByFile } from '../modules.js';
import { computedMessage, describeError, textAt } from '../result.js';
import { isStack } from '../state/contents.js';
import type { Log, RawCall } from '../state/log.js';

function stackOf(error: unknown): string | NodeJS.CallSite[] {
  if (!isObject(error) || types.isProxy(error)) return '';
  if (!isStack(error, 'stack') || !types.isNativeError(error)) return textAt(error, 'stack') ?? '';
  const sites: NodeJS.CallSite[] = [];
  const written: unknown = withoutWritingStacks(
    () => error.stack,
    (given) => sites.push(...given),
  );
  return typeof written === 'string' ? written : sites;
}

/** A call site as a line of a stack, through any source map. */
function lineOf(site: NodeJS.CallSite, root: string): string {
  const [name, line, column] = [site.getFileName() ?? '', site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1];
  const absolute = name.startsWith('file:') ? fileURLToPath(name) : name;
  const source = modulesByFile.get(relativePath(root, absolute))?.manifest.source;
  const mapped: Partial<SourceMapping> | undefined = source?.map
    ? findSourceMap(name)?.findEntry(line - 1, column - 1)
    : undefined;
  // The file's own map knows nothing of the columns of rewritten code.
  const origin = source && tracerOf(source)?.(line, 0);
  const traced = origin ? `${path.join(root, origin.file)}:${origin.line}` : `${absolute}:${line}`;
  const place = mapped?.originalSource ? `${mapped.originalSource}:${Number(mapped.originalLine) + 1}` : traced;
  return `    at ${site.getFunctionName() ?? '<anonymous>'} (${place}:1)`;
}

function stackText(error: unknown, root: string): string {
  const read = stackOf(error);
  return typeof read === 'string' ? read : read.map((site) => lineOf(site, root)).join('\n');
}

export function isFromOwnCode(error: unknown, root: string): boolean {
  const frames = framesIn(stackText(error, root), [], (file) => fileOutside(file, root));
  return frames.some(({ file }) => !file.startsWith('node_modules/'));
}

/** A linked package, as in a workspace, is named as if it were installed. */
function fileOutside(absolute: string, root: string): string | undefined {
  if (!path.isAbsolute(absolute)) return undefined;
  const file = relativePath(root, absolute);
  if (!leadsOut(file)) return file;
  const { readFileSync } = require('node:fs') as typeof import('node:fs');
  for (let folder = path.dirname(absolute); folder !== path.dirname(folder); folder = path.dirname(folder)) {
    try {
      const { name } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));
      if (typeof name === 'string') return `node_modules/${name}/${relativePath(folder, absolute)}`;
    } catch {
      // The package's folder is further up.
    }
  }
  return undefined;
}

/** The outside call that gave an error, or the emitter of one: at once, through its promise, or to its callback. */
function giverOf(given: unknown, { events, table }: Log): RawCall | undefined {
  const arrival = events.find((each) => (each.type === 'callback' ? each.args?.includes(given) : each.value === given));
  let call: unknown;
  if (arrival?.type === 'return') call = events[arrival.call];
  else if (arrival?.type === 'settle' || arrival?.type === 'callback') {
    const through = arrival.type === 'settle' ? table[arrival.through ?? arrival.promise].object : arrival.target;
    const gives = events.find((each) => each.type === 'return' && each.value === through);
    const takes = events.findLast(
      (each) => each.type === 'call' && (each.self === through || each.args?.includes(through)),
    );
    call = gives?.type === 'return' ? events[gives.call] : takes;
  }
  return call as RawCall | undefined;
}

export function describeCause(
  { error, frame, message: first }: Sighting,
  emitter: object | undefined,
  log: Log,
  { frames, sources }: { frames: FrameRecord[]; sources: Source[] },
): { cause: Cause; frames: StackFrame[] } {
  const { root } = log.tape.host;
  const text = log.entries.get(error)?.stack ?? stackText(error, root);
  const stack = framesIn(text, sources, (file) => fileOutside(file, root));
  if (!stack.some((each) => isOwnFrame(each, sources))) {
    const call = giverOf(emitter ?? error, log);
    const { name, file, line } = frames[call?.frame ?? frame] ?? {};
    if (file !== undefined) stack.push({ name, file, line: call?.line || line });
  }
  const place = placeOfCause(stack, sources);
  // A package's source map may lead out of its folder, to what only looks like another package.
  if (place.package && !findPackage(root, place.package) && /^(src|lib|dist|packages)$/.test(place.package))
    delete place.package;
  const { name, message } = describeError(error);
  return {
    cause: { name, message: first || message || (computedMessage(error) ?? ''), ...place },
    frames: stack,
  };
}
