import type { Source } from '../../recording/recording.js';

export interface Origin {
  file: string;
  line: number;
  column: number;
}

export type Tracer = (line: number, column: number) => Origin | undefined;

/** Finds where a place in compiled code came from. Gives undefined for code with no source map. */
export function tracerOf({ map }: Pick<Source, 'map'>): Tracer | undefined {
  if (map === undefined) return undefined;
  const { TraceMap, traceSegment, decodedMappings } =
    require('@jridgewell/trace-mapping') as typeof import('@jridgewell/trace-mapping');
  const traced = new TraceMap(map);
  return (line, column) => {
    const segment = traceSegment(traced, line - 1, column) ?? decodedMappings(traced)[line - 1]?.[0];
    if (!segment || segment.length === 1) return undefined;
    const file = traced.sources[segment[1]];
    return file ? { file, line: segment[2] + 1, column: segment[3] } : undefined;
  };
}
