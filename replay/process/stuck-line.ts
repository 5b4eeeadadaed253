import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Recording, Source } from '../../recording/recording.js';
import type { Difference, ReplayRequest } from '../result.js';
import type { Position } from './protocol.js';

type Where = Difference['where'];

function readFile(root: string, file: string): string | undefined {
  try {
    return fs.readFileSync(path.join(root, file), 'utf8');
  } catch {
    return undefined;
  }
}

function lineOf(file: string, content: string | undefined, line: number): Where {
  const text = content?.split(/\r\n|[\n\r\u2028\u2029]/)[line - 1];
  return text === undefined ? undefined : { file, line, text };
}

/** The recorded source map holds for the code that ran only while the source is unchanged. */
function mappedLine(map: string, { line, column }: Position, { root, asRecorded }: ReplayRequest): Where {
  const trace = new TraceMap(map);
  const original = originalPositionFor(trace, { line: line + 1, column });
  if (original.source === null) return undefined;
  const content = sourceContentFor(trace, original.source) ?? undefined;
  const holds = asRecorded || content === readFile(root, original.source);
  return holds ? lineOf(original.source, content, original.line) : undefined;
}

/** The innermost line of the user's source on a stack, where it can be told. */
export function stuckLine(stack: Position[], sources: Source[], request: ReplayRequest): Where {
  const { root, asRecorded } = request;
  for (const position of stack) {
    if (!position.url.startsWith('file:')) continue;
    const absolute = fileURLToPath(position.url);
    const file = path.relative(root, absolute).replaceAll(path.sep, '/');
    const source = sources.find((candidate) => candidate.file === file);
    const isForeign =
      absolute.startsWith(path.resolve(__dirname, '../..') + path.sep) || /(^|\/)node_modules\//.test(file);
    if (!source && isForeign) continue;
    const mapped = source?.map === undefined ? undefined : mappedLine(source.map, position, request);
    if (mapped || (source?.map !== undefined && source.toolchain)) return mapped;
    return lineOf(file, asRecorded ? source?.code : readFile(root, file), position.line + 1);
  }
  return undefined;
}

/** The head of the first own function that the recorded call ran. */
export function recordedStart({ body: { frames }, sources }: Recording): Where {
  if (frames.length === 0) return undefined;
  const [{ module, file, line }] = frames;
  const { code, map } = sources[module];
  return lineOf(file, map === undefined ? code : (sourceContentFor(new TraceMap(map), file) ?? undefined), line);
}
