// The keys of one rule.
import { object } from './object-shape.js';
import {
  converted,
  either,
  flag,
  integer,
  isRecord,
  lazy,
  list,
  oneOrMore,
  type Shape,
  share,
  type TypeOf,
  text,
  wrongValue,
} from './shape.js';
import { exceptionFault, methodFault, routeFault, statusFault, statusRange } from './syntax.js';

const exception = either((value) => typeof value !== 'number', text(exceptionFault), integer());

const routes = oneOrMore(text(routeFault));
const status = converted(
  either((value) => typeof value !== 'number', text(statusFault), integer(100)),
  (given): [number, number] => statusRange(String(given)) ?? [0, 0],
);

const auto: Shape<'auto'> = { schema: () => ({ type: 'string', enum: ['auto'] }), read: () => 'auto' };

const keys = object({
  method: {
    shape: text(methodFault, { pattern: '^.+::.+$' }),
    absent: '',
    description:
      'file::name. The file is a path or glob under the root, or a package name. The name is fn, Class.method, object.method, default, a glob, or the line of a function that has no name.',
  },
  route: {
    shape: routes,
    absent: [],
    description:
      'In place of method: whole HTTP requests, such as "POST /orders/:id" or "/api/**", or a list of these.',
  },
  excludeRoutes: { shape: routes, absent: [], description: 'Routes that are left out of route, such as "/health".' },
  status: {
    shape: oneOrMore(status),
    absent: [],
    description:
      'With route: a response with this status matches, as an exception does. 500, "5xx", "400-499", ">=400", or a list.',
  },
  exception: {
    shape: converted(either(Array.isArray, list(exception), exception), (given) =>
      [given]
        .flat()
        .map(String)
        .filter((entry) => entry !== ''),
    ),
    default: '',
    description:
      'What the call must throw or reject with: a name, a class or base class, a code, a /pattern/ on the message, * for any, or a list of these.',
  },
  caught: {
    shape: flag,
    default: false,
    description: 'Also match an exception that the recorded code catches itself.',
  },
  history: {
    shape: converted(integer(), (count) => count || 1),
    default: 10,
    description:
      'N keeps the first N calls, or with exception the first N that match. 0 is the same as 1. -N keeps a window of the last N calls, written when a call matches exception, or without one when the process ends.',
  },
  varied: {
    shape: flag,
    default: false,
    description:
      'With a positive history, keep no call twice, and save half of the room for calls with values of a new kind.',
  },
  exported: {
    shape: flag,
    default: false,
    description: 'Match only what a file exports: functions, and the public methods of classes and objects.',
  },
  unnamed: {
    shape: flag,
    default: false,
    description: 'With the name *, also match functions that have no name, such as inline callbacks.',
  },
  exitOnException: {
    shape: flag,
    default: false,
    description: 'Stop the rule after its first matching exception is written. The process goes on.',
  },
  depth: {
    shape: integer(1),
    absent: Infinity,
    description:
      'The method is depth 1. Own functions down to this depth run for real in replay, and deeper ones are impersonated. No limit by default.',
  },
  additivity: {
    shape: either((value) => value !== 'auto', flag, auto),
    default: false,
    description:
      'Give a matching call made inside another recording, recursion included, a recording of its own too. With "auto", only where the other one would hide its failure.',
  },
  threadsToRecord: {
    shape: integer(1),
    absent: Infinity,
    description: 'Record only the first N threads of the process that call the method. No limit by default.',
  },
  concurrency: {
    shape: integer(1),
    default: 1000,
    alias: 'threadsToMonitor',
    description: 'How many overlapping calls of one function a thread records at once. Further ones run unrecorded.',
  },
  slowerThanMs: {
    shape: integer(0),
    absent: Infinity,
    description: 'A call that takes longer than this many milliseconds matches, as one that throws exception does.',
  },
  sampleRate: { shape: share, default: 1, description: 'The share of calls that are recorded, chosen at random.' },
  perMinute: {
    shape: integer(0),
    absent: Infinity,
    description: 'The most recordings that the rule keeps in a minute, in one process. No limit by default.',
  },
  schedule: {
    shape: lazy(() => (require('./schedule.js') as typeof import('./schedule.js')).schedule),
    absent: [],
    description: 'When the rule records: days, hours and a timeZone, or "Mon-Fri 09:00-17:00 UTC", or a list of these.',
  },
  when: {
    shape: lazy(() => (require('./when.js') as typeof import('./when.js')).when),
    absent: [],
    description:
      'Record only calls whose arguments fit: { "order.total": { "gt": 100 } }, or "order.total > 100", or a list of alternatives.',
  },
  impersonate: {
    shape: lazy(() => (require('./impersonate.js') as typeof import('./impersonate.js')).impersonate),
    absent: [],
    description:
      'Own functions to impersonate at any depth: file::name, a file, a name or a class, or a list of these.',
  },
});

/** A rule, with its defaults filled in. The `method` of a route rule is its routes, as messages name it. */
export type Rule = TypeOf<typeof keys>;

const METHOD = '"method": "src/orders.js::checkout"';

export const rule: Shape<Rule> = {
  schema: () => ({ ...keys.schema(), oneOf: [{ required: ['method'] }, { required: ['route'] }] }),
  read(value, path, mistakes) {
    if (!isRecord(value)) {
      mistakes.push(wrongValue(value, path, `an object such as { ${METHOD} }`));
      return {} as Rule;
    }
    const before = mistakes.length;
    const read = keys.read(value, path, mistakes);
    // A misspelt key is one mistake, not two.
    if (read.method === undefined || read.route === undefined) return read;
    const isRouted = 'route' in value;
    if (isRouted && 'method' in value) {
      mistakes.splice(before);
      const mend = /^[A-Za-z]+$/.test(read.method)
        ? `write "route": "${read.method} ${read.route[0]}"`
        : 'make two rules';
      mistakes.push({
        path: [...path, 'method'],
        inKey: true,
        message: `a rule has method or route, not both: ${mend}`,
      });
    } else if (!('method' in value) && read.route.length === 0) {
      mistakes.push({ path, message: `method is missing: add ${METHOD}, or "route": "POST /orders/:id"` });
    }
    for (const key of isRouted ? [] : ['status', 'excludeRoutes'].filter((each) => each in value)) {
      mistakes.push({ path: [...path, key], inKey: true, message: `${key} needs route, such as "route": "/**"` });
    }
    return isRouted ? { ...read, method: read.route.join(', ') } : read;
  },
};
