// Sorts a recording's outside calls by what a plain test does about them.
import type { CallEvent, ReturnEvent, SettleEvent } from '../../../recording/events.js';
import type { Recording } from '../../../recording/recording.js';
import { UNDEFINED, type Value } from '../../../recording/values.js';
import { notPlain } from '../not-plain.js';
import type { Codebase } from '../source/codebase.js';
import { PURE_CLASSES, PURE_MODULE } from '../source/loading.js';
import type { Graph } from './graph.js';
import { findPlaces, type Place } from './places.js';

export interface Exchange {
  event: CallEvent;
  isAsync: boolean;
  threw: boolean;
  value: Value;
}

/** The calls of one outside function, on one object. */
export interface Stub {
  name: string;
  target: number;
  /** Set for a method, with its `key`. */
  holder?: number;
  key?: string;
  exchanges: Exchange[];
}

/** These read the working directory, or are handed functions. */
const IMPURE_PARTS = /^(resolve|relative|pathToFileURL|promisify|callbackify|debuglog|parseArgs)$/;

function isPure({ module, keys }: Place): boolean {
  if (!module) return PURE_CLASSES.includes(keys[0]);
  if (/^(node:)?crypto$/.test(module.specifier))
    return /^(createHash|createHmac|hash|timingSafeEqual)$/.test(keys.at(-1) ?? '');
  return PURE_MODULE.test(module.specifier) && !IMPURE_PARTS.test(keys.at(-1) ?? '');
}

export class Dependencies {
  readonly stubs: Stub[] = [];
  /** What the clock said, each time. */
  readonly times: { time: number; isNow: boolean }[] = [];
  readonly randoms: number[] = [];
  readonly places: Map<number, Place>;
  readonly #got = new Map<number, [string, Value][]>();
  /** What needs no stub, since it computes and does nothing else. */
  readonly #real = new Set<number | undefined>();
  readonly #stubsByKey = new Map<string, Stub>();

  constructor(
    recording: Recording,
    private readonly graph: Graph,
    codebase: Codebase,
  ) {
    const { events, things } = recording.body;
    const returns = new Map<number, ReturnEvent>();
    const settles = new Map<number | undefined, SettleEvent>();
    for (const event of events) {
      if (event.type === 'return') returns.set(event.call, event);
      else if (event.type === 'settle' && event.through === undefined) settles.set(event.promise, event);
      else if (event.type === 'change') notPlain('something else changed its data while it ran');
      else if (event.type !== 'call' && event.type !== 'share') notPlain('outside code calls it back');
    }
    const exchanges = events.flatMap((event, i): Exchange[] => {
      if (event.type !== 'call') return [];
      if (event.runs) notPlain(`it is handed ${event.name}, a callback that is own code`);
      const { value, threw = false } = returns.get(i) ?? notPlain(`${event.name} did not return`);
      if (graph.thingOf(value)?.kind !== 'promise') return [{ event, isAsync: false, threw, value }];
      const settled = settles.get(graph.idOf(value));
      return [
        {
          event,
          isAsync: true,
          threw: settled?.rejected ?? false,
          value: settled?.value === undefined ? UNDEFINED : settled.value,
        },
      ];
    });
    for (const each of exchanges) if (each.event.op === 'get') this.#noteGetter(each);
    this.places = findPlaces(recording, graph, codebase, (id) => this.got(id));
    for (const [id, place] of this.places) if (isPure(place)) this.#real.add(id);
    for (const [id, { type, text }] of things.entries()) if (type === 'URL' && text) this.#real.add(id);
    for (const each of exchanges) this.#sort(each);
  }

  /** What the getters of an outside object gave. */
  got(id: number): [string, Value][] {
    return this.#got.get(id) ?? [];
  }

  #noteGetter({ event, value, threw, isAsync }: Exchange): void {
    const [holder, getter] = [this.graph.idOf(event.self), this.graph.idOf(event.target)];
    const key = holder === undefined || getter === undefined ? undefined : this.graph.keyOfMethod(holder, getter);
    if (holder === undefined || key === undefined || threw || isAsync)
      notPlain(`it reads ${event.name} of a live object`);
    if (!this.got(holder).some(([known]) => known === key)) this.#got.set(holder, [...this.got(holder), [key, value]]);
  }

  #sort(exchange: Exchange): void {
    const { graph } = this;
    const { event, value } = exchange;
    const [target, self] = [graph.idOf(event.target), graph.idOf(event.self)];
    const builtin = target !== undefined && graph.things[target].kind === 'builtin' && graph.things[target].name;
    const isOnReal = self !== undefined && this.#real.has(self) && !this.places.has(self);
    if (builtin === 'Math.random') this.randoms.push(Number(value));
    else if (builtin === 'Date.now') this.times.push({ time: Number(value), isNow: true });
    else if (builtin === 'Date' && event.op === 'new')
      this.times.push({ time: Number(graph.thingOf(value)?.data), isNow: false });
    else if (isOnReal || (target !== undefined && this.#real.has(target))) this.#real.add(graph.idOf(value));
    else if (event.op === 'get') return;
    else if (builtin || event.op !== 'call' || target === undefined) notPlain(`${event.name} cannot be stubbed`);
    else {
      const key = self === undefined ? undefined : graph.keyOfMethod(self, target);
      const holder = key === undefined ? undefined : self;
      const stub = this.#stubsByKey.get(`${target} ${holder}`) ?? {
        // A compiler writes the call of an import as `(0, module.name)(…)`.
        name: event.name.replace(/^\(0 ?, ?(?:\w+\.)?(.*)\)$/, '$1'),
        target,
        holder,
        key,
        exchanges: [],
      };
      if (stub.exchanges.push(exchange) === 1) this.stubs.push(stub);
      this.#stubsByKey.set(`${target} ${holder}`, stub);
    }
  }
}
