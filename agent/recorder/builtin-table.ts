import type { Builtin } from '../../recording/builtins.js';
import { needHeadroom } from './headroom.js';
import type { Reach } from './state/readable.js';

/** What a built-in does with its receiver and arguments. */
export interface Behaviour {
  self: Reach;
  /** By position. The last stands for all further ones. */
  args: Reach[];
  /** What it may change: its receiver, or the arguments at these positions. */
  changes?: 'self' | number[];
  /** The positions of functions that it calls. */
  calls?: number[];
  /** It goes on to read what its callback, or an own `toJSON`, returns. */
  readsResults?: true;
  /** Its receiver keeps state that cannot be copied, so one from outside is impersonated. */
  stateful?: boolean;
  /** It needs handling of its own, in builtin-calls.ts. */
  special?: string;
}

const ITERATING = 'every|some|filter|find|findIndex|findLast|findLastIndex|forEach|map|reduce|reduceRight';
const LIST = '(Typed)?Array\\.prototype';

/** The first pattern that matches a builtin's name counts. */
const TABLE: [string, Partial<Behaviour>][] = [
  [
    'Math\\.random|Date\\.now|eval|import|Atomics\\..*|\\w*Function|Buffer\\.allocUnsafe(Slow)?',
    { special: 'outside' },
  ],
  ['WeakRef\\.prototype\\.deref|FinalizationRegistry.*|Function\\.prototype\\.toString', { special: 'outside' }],
  ['Date', { special: 'date', args: ['convert'] }],
  ['console\\..*', { special: 'console' }],
  ['Function\\.prototype\\.bind', { special: 'bind', self: 'none', args: ['none'] }],
  ['Proxy(\\.revocable)?', { special: 'proxy', args: ['keys'] }],
  ['Promise', { special: 'executor', args: ['none'], calls: [0] }],
  ['Promise\\.withResolvers', { special: 'resolvers' }],
  ['Promise\\.resolve', { special: 'adopt', args: ['none'] }],
  ['Promise\\.try', { args: ['none'], calls: [0] }],
  ['Promise\\.(all|allSettled|any|race)', { special: 'combine', args: ['iterate'] }],
  ['Promise\\.prototype\\.then', { special: 'then', self: 'none', args: ['none'], calls: [0, 1] }],
  ['Promise\\.prototype\\.catch', { special: 'catch', self: 'none', args: ['none'], calls: [0] }],
  ['Promise\\.prototype\\.finally', { special: 'finally', self: 'none', args: ['none'], calls: [0] }],
  ['queueMicrotask', { special: 'microtask', args: ['none'], calls: [0] }],
  ['(Weak)?(Map|Set)\\.prototype\\.(get|has)', { special: 'item', self: 'none', args: ['none'] }],
  ['(Weak)?(Map|Set)\\.prototype\\.(set|add|delete)', { special: 'put-item', self: 'none', args: ['none'] }],
  ['get (Map|Set)\\.prototype\\.size', { special: 'size', self: 'none' }],
  [
    '(Weak)?Map\\.prototype\\.getOrInsert(Computed)?',
    { special: 'put-item', self: 'none', args: ['none'], calls: [1] },
  ],
  ['(Map|Set)\\.prototype\\.clear', { changes: 'self' }],
  ['(Map|Set)\\.prototype\\.forEach', { args: ['none'], calls: [0] }],
  ['Set\\.prototype\\.\\w+', { args: ['iterate'] }],
  ['(Weak)?Map|Object\\.fromEntries', { args: ['pairs'] }],
  ['(Weak)?Set|\\w+\\d+(Clamped)?Array', { args: ['iterate', 'convert'] }],
  ['(Typed)?Array\\.from(Async)?|(Object|Map)\\.groupBy', { args: ['iterate', 'none'], calls: [1] }],
  ['Array\\.prototype\\.push', { special: 'push', self: 'none', args: ['none'] }],
  [`${LIST}\\.(pop|shift|unshift|splice|reverse|fill|copyWithin)`, { args: ['none'], changes: 'self' }],
  [`${LIST}\\.sort`, { special: 'sort', args: ['none'], changes: 'self', calls: [0] }],
  [`${LIST}\\.toSorted`, { special: 'sort', args: ['none'], calls: [0] }],
  [`(${LIST}|Iterator\\.prototype)\\.(${ITERATING})`, { args: ['none'], calls: [0] }],
  ['(Array|Iterator)\\.prototype\\.flatMap', { args: ['none'], calls: [0], readsResults: true }],
  [`${LIST}\\.(includes|indexOf|lastIndexOf|with|toSpliced)`, { args: ['none'] }],
  ['Array\\.prototype\\.concat', { args: ['own'] }],
  ['Array\\.prototype\\.flat', { special: 'flat' }],
  ['Array\\.prototype\\.(join|toString|toLocaleString)', { self: 'text', args: ['convert'] }],
  ['(Async)?(Generator|\\w*Iterator)\\.prototype.*', { args: ['none'] }],
  ['Array|Array\\.(of|isArray)|Object|Object\\.(is|isExtensible)|Boolean|WeakRef|Promise\\.reject', { args: ['none'] }],
  ['Number\\.is\\w+|Buffer\\.isBuffer|ArrayBuffer\\.isView|Error\\.isError', { args: ['none'] }],
  ['(Object|Reflect)\\.getPrototypeOf', { special: 'identity', args: ['none'] }],
  [
    'get Object\\.prototype\\.__proto__|Object\\.prototype\\.(valueOf|isPrototypeOf)',
    { special: 'identity', self: 'none', args: ['none'] },
  ],
  ['Object\\.prototype\\.toString', { special: 'tag', self: 'none' }],
  [
    'Object\\.prototype\\.(hasOwnProperty|propertyIsEnumerable)',
    { special: 'own-key', self: 'none', args: ['convert'] },
  ],
  ['Object\\.hasOwn|(Object|Reflect)\\.getOwnPropertyDescriptor', { special: 'key', args: ['none', 'convert'] }],
  ['Reflect\\.(get|has)', { special: 'lookup', args: ['none', 'convert', 'none'] }],
  ['Object\\.(keys|getOwnProperty\\w+|isFrozen|isSealed)|Reflect\\.ownKeys', { args: ['keys'] }],
  ['Object\\.(values|entries)', { args: ['own'] }],
  ['Object\\.assign', { special: 'assign', args: ['own'], changes: [0] }],
  ['Reflect\\.set', { special: 'assign', args: ['keys', 'convert', 'none', 'keys'], changes: [0, 3] }],
  [
    'Object\\.(freeze|seal|preventExtensions|setPrototypeOf)|Error\\.captureStackTrace',
    { args: ['keys', 'none'], changes: [0] },
  ],
  ['Object\\.defineProperty|Reflect\\.\\w+', { args: ['keys', 'own'], changes: [0] }],
  ['Object\\.defineProperties', { args: ['keys', 'pairs'], changes: [0] }],
  ['Object\\.create', { args: ['none', 'pairs'] }],
  ['AggregateError', { args: ['iterate', 'convert', 'own'] }],
  ['\\w*Error', { args: ['convert', 'own'] }],
  ['Error\\.prototype\\.toString', { self: 'convert' }],
  ['String|Number|BigInt|Symbol|parse(Int|Float)|is(NaN|Finite)|Math\\..*|(en|de)codeURI\\w*', { args: ['convert'] }],
  ['JSON\\.stringify', { args: ['deep'], calls: [1], readsResults: true }],
  ['JSON\\.parse', { args: ['convert', 'none'], calls: [1] }],
  ['String\\.prototype\\.replace(All)?', { self: 'convert', args: ['deep'], changes: [0], calls: [1] }],
  ['String\\.prototype.*', { self: 'convert', args: ['deep'], changes: [0] }],
  [
    '(Date|Buffer|DataView|TypedArray)\\.prototype\\.(set|write|swap|fill|\\w+Write).*|RegExp\\.prototype.*',
    { changes: 'self' },
  ],
  ['Buffer\\.prototype\\.copy', { changes: [0] }],
  ['(get )?Intl\\.DateTimeFormat\\.prototype\\.format(ToParts)?', { special: 'format-date' }],
];

const STATEFUL = /^(get )?(Intl|Promise\.prototype|\w*(Iterator|Generator)\.prototype)/;

const patterns = TABLE.map(([pattern, behaviour]) => ({ pattern, behaviour, regexp: undefined as RegExp | undefined }));
const behaviours = new Map<Builtin, Behaviour>();

function lookUp(builtin: Builtin): Behaviour {
  needHeadroom();
  const row = patterns.find((each) => {
    each.regexp ??= new RegExp(`^(${each.pattern})$`);
    return each.regexp.test(builtin.name);
  });
  // All have one shape, so that reading them stays fast.
  const behaviour: Behaviour = {
    self: 'own',
    args: ['deep'],
    changes: undefined,
    calls: undefined,
    readsResults: undefined,
    special: undefined,
    stateful: STATEFUL.test(builtin.name),
  };
  behaviours.set(builtin, Object.assign(behaviour, builtin.live ? LIVE : row?.behaviour));
  return behaviour;
}

export function behaviourOf(builtin: Builtin): Behaviour {
  return behaviours.get(builtin) ?? lookUp(builtin);
}

export const LIVE: Behaviour = {
  self: 'none',
  args: ['none'],
  special: 'live',
  calls: [0, 1, 2, 3],
  readsResults: true,
};
