import type { Debugger } from 'node:inspector';
import { urlPattern } from './hidden-scripts.js';
import { DEBUGGEE, RELAY_URL } from './names.js';
import { compare, type File, type Point, pointIn, type Script, type Scripts } from './scripts.js';
import type { Upstream } from './upstream.js';

type Selector = Pick<Debugger.SetBreakpointByUrlParameterType, 'url' | 'urlRegex' | 'scriptHash'> & {
  scriptId?: string;
};
export type Request = Selector & { lineNumber: number; columnNumber?: number; condition?: string };

/** A client's breakpoint. It has one of V8's in each script that holds its place. */
interface Breakpoint {
  id: string;
  selects(file: Omit<File, 'text'>): boolean;
  point: Point;
  condition: string | undefined;
}

/** V8 evaluates a condition with no pause, so the condition itself begins and ends the look. */
function asLook(condition: string): string {
  const ending = `catch (error) { ${DEBUGGEE}.conditionFailed(error) } finally { ${DEBUGGEE}.endLook() }`;
  return `${DEBUGGEE}.beginLook(true); try { ${condition}\n} ${ending}\n//# sourceURL=${RELAY_URL}`;
}

function selectorOf({ url, urlRegex, scriptHash, scriptId }: Selector): Breakpoint['selects'] {
  const source = url === undefined ? urlRegex : `^${urlPattern(url)}$`;
  const pattern = source === undefined ? undefined : new RegExp(source);
  return (file) => pattern?.test(file.url) ?? (file.scriptId === scriptId || file.hash === scriptHash);
}

/** A script that is no file of the user's, or that was built from one, is also known by its own URL and lines. */
function placeIn(script: Script, { selects, point }: Pick<Breakpoint, 'selects' | 'point'>): Point | undefined {
  const isOwnUrl = new RegExp(`^${urlPattern(script.url)}$`);
  if (script.tokens.some(({ file }) => isOwnUrl.test(file.url)) || !selects(script))
    return pointIn(script, selects, point);
  const last = script.tokens.at(-1)?.inScript.lineNumber ?? script.endLine;
  return point.lineNumber >= script.startLine && point.lineNumber <= last ? point : undefined;
}

/** Keeps a client's breakpoints, which it sets in the user's files. */
export class Breakpoints {
  readonly #all = new Map<string, Breakpoint>();
  /** The client's id for each of V8's. */
  readonly #ids = new Map<string, string>();
  #count = 0;

  constructor(
    private readonly upstream: Upstream,
    private readonly scripts: Scripts,
  ) {}

  idOf(placed: string): string {
    return this.#ids.get(placed) ?? placed;
  }

  async set(request: Request): Promise<Debugger.SetBreakpointByUrlReturnType> {
    const { lineNumber, columnNumber = 0, condition } = request;
    const id = `${++this.#count}:${lineNumber}:${columnNumber}`;
    const point = { lineNumber, columnNumber };
    const breakpoint = { id, selects: selectorOf(request), point, condition: condition && asLook(condition) };
    this.#all.set(id, breakpoint);
    const locations = await Promise.all([...this.scripts.all.values()].map((each) => this.#place(breakpoint, each)));
    return { breakpointId: id, locations: locations.filter((each) => each !== undefined) };
  }

  /** Gives false where the client did not set it by a place. */
  remove(id: string): boolean {
    for (const [breakpointId, owner] of this.#ids)
      if (owner === id) void this.upstream.send('Debugger.removeBreakpoint', { breakpointId });
    return this.#all.delete(id);
  }

  clear(): void {
    this.#all.clear();
  }

  /** Sets the breakpoints that a new script holds. The requests are sent before this returns. */
  async placeAllIn(script: Script): Promise<Debugger.BreakpointResolvedEventDataType[]> {
    const placing = [...this.#all.values()].map(async (breakpoint) => {
      const location = await this.#place(breakpoint, script);
      return location ? [{ breakpointId: breakpoint.id, location }] : [];
    });
    return (await Promise.all(placing)).flat();
  }

  async #place(breakpoint: Breakpoint, script: Script): Promise<Debugger.Location | undefined> {
    const point = placeIn(script, breakpoint);
    if (!point) return undefined;
    const params = { location: { scriptId: script.scriptId, ...point }, condition: breakpoint.condition };
    const placed = await this.upstream.request<Debugger.SetBreakpointReturnType>('Debugger.setBreakpoint', params);
    if (!placed) return undefined;
    this.#ids.set(placed.breakpointId, breakpoint.id);
    // The client may have removed it meanwhile.
    if (!this.#all.has(breakpoint.id)) this.remove(breakpoint.id);
    return this.scripts.shown(placed.actualLocation);
  }

  /** V8's location for one of a client's, in the newest script that holds it. */
  locate({ scriptId, lineNumber, columnNumber = 0 }: Debugger.Location): Debugger.Location | undefined {
    const place = { selects: selectorOf({ scriptId }), point: { lineNumber, columnNumber } };
    const script = [...this.scripts.all.values()].findLast((each) => placeIn(each, place));
    return script && { scriptId: script.scriptId, ...(placeIn(script, place) as Point) };
  }

  /** The places in a part of a file at which V8 can stop. */
  async possible({ start, end }: Debugger.GetPossibleBreakpointsParameterType): Promise<Debugger.BreakLocation[]> {
    const isWithin = (point: Point): boolean =>
      compare(point, { columnNumber: 0, ...start }) >= 0 && (!end || compare(point, { columnNumber: 0, ...end }) < 0);
    const asking = [...this.scripts.all.values()].map(async ({ scriptId, tokens }) => {
      const within = tokens.filter(({ file, inFile }) => file.scriptId === start.scriptId && isWithin(inFile));
      if (within.length === 0) return [];
      const last = tokens[tokens.indexOf(within[within.length - 1]) + 1];
      const range = { start: { scriptId, ...within[0].inScript }, end: last && { scriptId, ...last.inScript } };
      const answer = await this.upstream.request<Debugger.GetPossibleBreakpointsReturnType>(
        'Debugger.getPossibleBreakpoints',
        range,
      );
      return (answer?.locations ?? []).map((each) => ({ ...each, ...this.scripts.shown(each) }));
    });
    const found = (await Promise.all(asking)).flat().filter(isWithin).sort(compare);
    return found.filter((each, i) => i === 0 || compare(each, found[i - 1]) !== 0);
  }
}
