// The only place that calls better-mock, which passes a placeholder's arguments to eval. It gets a copy of the template
// that is made as the mock file loads, and no function of the user's, so nothing of a request can come near it.
import type { BodyFunction, MockRequest, Reply } from '../types.js';

interface Library {
  mock(template: unknown): unknown;
  Random: { extend(placeholders: object): void };
}

const library = (): Library => require('better-mock');

const RULE_IN_KEY = /.\|[\d+.-]/;
const COUNTER = /\|\+\d/;
const PLACEHOLDER = /(?<![\w.])@|@\w+(?![\w.-])/;

/** Stands for a function. better-mock leaves an object alone whose kind it does not know. */
class Later {
  readonly [Symbol.toStringTag] = 'Later';
  constructor(readonly make: BodyFunction) {}
}

type Holder = Record<string, unknown>;

function isHolder(value: unknown): value is Holder {
  if (typeof value !== 'object' || value === null) return false;
  return Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

export function hasRule(key: string): boolean {
  return RULE_IN_KEY.test(key);
}

function isTemplate(value: unknown): boolean {
  if (typeof value === 'string') return PLACEHOLDER.test(value);
  if (!isHolder(value)) return typeof value === 'function' || value instanceof RegExp;
  return Object.entries(value).some(([key, member]) => hasRule(key) || isTemplate(member));
}

async function callFunctions(holder: Holder, request: MockRequest, reply: Reply): Promise<void> {
  const entries = Object.entries(holder);
  for (const [, value] of entries) if (isHolder(value)) await callFunctions(value, request, reply);
  for (const [key, value] of entries)
    if (value instanceof Later) holder[key] = await value.make.call(holder, request, reply);
}

export class Generator {
  readonly #template: unknown;
  readonly #texts: [holder: Holder, key: string, value: unknown][] = [];
  #hasFunctions = false;

  constructor(template: unknown) {
    this.#template = this.#copy(template);
  }

  /** Leaves functions uncalled. */
  generate(): unknown {
    const data = library().mock(this.#template);
    // A reference to a later property overwrites that in the template, which would then never vary again.
    for (const [holder, key, value] of this.#texts) holder[key] = value;
    return data;
  }

  make(request: MockRequest, reply: Reply): unknown {
    const data = this.generate();
    return this.#hasFunctions && isHolder(data) ? callFunctions(data, request, reply).then(() => data) : data;
  }

  #copy(value: unknown): unknown {
    if (typeof value === 'function') {
      this.#hasFunctions = true;
      return new Later(value as BodyFunction);
    }
    if (!isHolder(value)) {
      // better-mock would walk an instance, whose fields may change later.
      const isInstance = Object.prototype.toString.call(value) === '[object Object]';
      return isInstance ? this.#copy(JSON.parse(JSON.stringify(value))) : value;
    }
    const copy = (Array.isArray(value) ? [] : {}) as Holder;
    for (const [key, member] of Object.entries(value)) {
      if (key === '__proto__') continue;
      copy[key] = this.#copy(member);
      if (!COUNTER.test(key)) this.#texts.push([copy, key, copy[key]]);
    }
    return copy;
  }
}

/** Data with nothing of a template in it is sent as it is at the time, so other rules may change it. */
export function bodyMaker(body: unknown, mayBeTemplate = true): BodyFunction {
  if (typeof body === 'function') return body as BodyFunction;
  if (!mayBeTemplate || !isTemplate(body)) return () => body;
  const generator = new Generator(body);
  return (request, reply) => generator.make(request, reply);
}

export function addPlaceholder(name: string, make: (...args: unknown[]) => unknown): void {
  library().Random.extend({ [name]: make });
}
