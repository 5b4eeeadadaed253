// Reads a stack in the user's terms. Its columns are those of rewritten code, and its paths those of another machine.
import type { Cause, Source, StackFrame } from './recording.js';

/** `    at async name (file:line:column)` or `    at file:line:column` */
const FRAME = /^\s+at (?:async )?(?:(.*?) \()?(.+?):(\d+):\d+\)?$/;
const AGENT = /(^|\/)dist\/(agent|instrument)\//;

interface Mapped {
  sources: string[];
  /** Gives where a line of the compiled code begins in the source. */
  originOf(line: number): { file: string; line: number } | undefined;
}

const maps = new WeakMap<Source, Mapped>();

function mapOf(source: Source): Mapped | undefined {
  if (source.map === undefined || maps.has(source)) return maps.get(source);
  const { TraceMap, decodedMappings } =
    require('@jridgewell/trace-mapping') as typeof import('@jridgewell/trace-mapping');
  const map = new TraceMap(source.map);
  const sources = map.sources.map((name) => name ?? '');
  const originOf: Mapped['originOf'] = (line) => {
    const segment = decodedMappings(map)[line - 1]?.find((each) => each.length > 1);
    return segment && segment.length !== 1 ? { file: sources[segment[1]], line: segment[2] + 1 } : undefined;
  };
  return maps.set(source, { sources, originOf }).get(source);
}

function plainPath(written: string): string {
  const path = written.replaceAll('\\', '/');
  try {
    return path.startsWith('file:') ? decodeURIComponent(path.replace(/[?#].*/s, '')) : path;
  } catch {
    return path;
  }
}

/** The own file that a path of the recording machine names: the longest that it ends in. */
function ownPlace(path: string, line: number, sources: Source[]): { file: string; line: number } | undefined {
  const tail = (file: string): string => file.replace(/^(\.\.\/)+/, '');
  const fits = (file: string): boolean =>
    `/${path}`.endsWith(`/${tail(file)}`) && path.includes('/node_modules/') === file.includes('node_modules/');
  const candidates = sources.flatMap((source) => {
    const mapped = mapOf(source);
    const isMappedAlready = mapped?.sources.includes(source.file);
    const compiled = fits(source.file) && {
      file: source.file,
      place: isMappedAlready ? undefined : mapped?.originOf(line),
    };
    return [
      ...(mapped?.sources ?? []).filter(fits).map((file) => ({ file, place: undefined })),
      ...(compiled ? [compiled] : []),
    ];
  });
  const [best] = candidates.sort((a, b) => b.file.length - a.file.length);
  return best && (best.place ?? { file: best.file, line });
}

/** A line of a built file that its map does not know is a compiler's helper. */
function isHelper({ file }: { file: string }, sources: Source[]): boolean {
  return sources.some((source) => source.file === file && mapOf(source)?.sources.includes(file) === false);
}

/** `elsewhere` names a file that is neither among the sources nor in `node_modules`. Without it, its frame is left out. */
export function framesIn(
  stack: string,
  sources: Source[],
  elsewhere?: (path: string) => string | undefined,
): StackFrame[] {
  return stack.split('\n').flatMap((text) => {
    const [, called = '', written, number] = FRAME.exec(text) ?? [];
    const path = written === undefined ? '' : plainPath(written);
    if (path === '' || path.startsWith('node:') || called.startsWith('eval ')) return [];
    const own = ownPlace(path, Number(number), sources);
    const name = called.replace(/^(Object|Proxy)\.| \[as [^\]]*\]$/g, '').replace(/^(.*\.)?<anonymous>$/, '');
    if (own) return isHelper(own, sources) ? [] : { name, ...own };
    const file = AGENT.test(path) ? undefined : (/.*\/(node_modules\/.*)/.exec(path)?.[1] ?? elsewhere?.(path));
    return file === undefined ? [] : { name, file, line: Number(number) };
  });
}

export function isOwnFrame({ file }: StackFrame, sources: Source[]): boolean {
  return sources.some((source) => source.file === file || mapOf(source)?.sources.includes(file));
}

/** The innermost own frame, and the package of any frame within that. */
export function placeOfCause(frames: StackFrame[], sources: Source[]): Pick<Cause, 'file' | 'line' | 'package'> {
  const own = frames.find((frame) => isOwnFrame(frame, sources));
  const name = frames[0] === own ? undefined : /^node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(frames[0].file)?.[1];
  return { ...(own && { file: own.file, line: own.line }), ...(name && { package: name }) };
}

export function frameText({ name, file, line }: StackFrame): string {
  return `    at ${name ? `${name} (${file}:${line})` : `${file}:${line}`}`;
}
