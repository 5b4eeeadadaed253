// A rule's `schedule`.
import { object } from './object-shape.js';
import { converted, describe, either, oneOrMore, parsed, type Shape, text, Unreadable } from './shape.js';

export interface Period {
  /** Sunday is 0. */
  days: number[];
  /** In minutes from midnight, the end left out. A range that ends before it begins runs into the next day. */
  ranges: [from: number, to: number][];
  /** Empty for that of the process. */
  timeZone: string;
}

export const DAY_NAMES = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const DAY_GROUPS: Record<string, string> = { weekday: 'mon-fri', weekend: 'sat-sun', daily: 'sun-sat', '*': 'sun-sat' };
const MIDNIGHT = 24 * 60;

const entriesOf = (value: unknown): string[] =>
  [value].flat().flatMap((entry) => (typeof entry === 'string' ? entry : describe(entry)).trim().split(/\s*,\s*/));
const endsOf = (range: string): string[] => range.split(/\s*[-–]\s*/);

function dayOf(word: string): number {
  if (/^[0-7]$/.test(word)) return Number(word) % 7;
  const day = word.length < 2 ? -1 : DAY_NAMES.findIndex((name) => name.startsWith(word.toLowerCase()));
  if (day < 0) throw new Unreadable(`"${word}" is not a day: write days as "Mon-Fri" or ["Sat", "Sun"]`);
  return day;
}

function parseDays(value: unknown): number[] {
  if (Array.isArray(value) && value.length === 0) throw new Unreadable('days is empty: leave it out for every day');
  return entriesOf(value).flatMap((entry) => {
    const group = entry.toLowerCase().replace(/s$/, '');
    const [first, last = first] = endsOf(Object.hasOwn(DAY_GROUPS, group) ? DAY_GROUPS[group] : entry).map(dayOf);
    return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, i) => (first + i) % 7);
  });
}

function minuteOf(time: string): number {
  const parts = /^(\d\d?)(?::([0-5]\d))?$/.exec(time);
  const minute = parts ? Number(parts[1]) * 60 + Number(parts[2] ?? 0) : Infinity;
  if (minute > MIDNIGHT) throw new Unreadable(`"${time}" is not a time of day: write hours as "09:00-17:30"`);
  return minute;
}

function parseHours(value: unknown): Period['ranges'] {
  const entries = entriesOf(value);
  if (entries.length === 0) throw new Unreadable('hours is empty: leave it out for all day');
  const isPair = Array.isArray(value) && entries.length === 2 && entries.every((entry) => endsOf(entry).length === 1);
  return (isPair ? [entries.join('-')] : entries).map((entry) => {
    const [from, to = from + 60] = endsOf(entry).map(minuteOf);
    if (from === to) throw new Unreadable(`the hours ${entry} end as they begin: leave hours out for all day`);
    return [from, to];
  });
}

function timeZoneFault(timeZone: string): string | undefined {
  try {
    if (timeZone !== '') new Intl.DateTimeFormat('en-US', { timeZone });
    return undefined;
  } catch {
    return `"${timeZone}" is not a time zone: write it as "Europe/Berlin" or "UTC"`;
  }
}

/** `Mon-Fri 09:00-17:00 Europe/Berlin`, of which any part may be left out. */
function parseLine(line: unknown): Period[] {
  const words = String(line)
    .replace(/\s*([-–,])\s*/g, '$1')
    .trim()
    .split(/\s+/);
  const timeZone = /\/|^(UTC|GMT)$/i.test(words[words.length - 1]) ? (words.pop() as string) : '';
  const hours = words.filter((word) => /^\d/.test(word));
  const days = words.filter((word) => !hours.includes(word));
  const fault = timeZoneFault(timeZone);
  if (fault) throw new Unreadable(fault);
  return [{ days: parseDays(days.join() || '*'), ranges: parseHours(hours.join() || '0-24'), timeZone }];
}

const words = { type: ['string', 'integer', 'array'] };
const time = parsed({ type: ['string', 'integer'] }, (value) => [minuteOf(entriesOf(value).join())]);

const period = converted(
  object({
    days: { shape: parsed(words, parseDays), default: '*', alias: 'weekdays', description: '"Mon-Fri", or a list.' },
    hours: { shape: parsed(words, parseHours), absent: [], description: '"09:00-17:30", or a list of such ranges.' },
    from: { shape: time, absent: [], alias: 'start', description: 'With to, another way to write hours.' },
    to: { shape: time, absent: [], alias: 'end', description: 'With from, another way to write hours.' },
    timeZone: {
      shape: text(timeZoneFault),
      absent: '',
      alias: 'timezone',
      description: 'Such as "Europe/Berlin". By default, that of the process.',
    },
  }),
  // A key is undefined after a mistake in it.
  ({ days, hours = [], from = [], to = [], timeZone }): Period[] => {
    const hasSpan = from.length + to.length > 0 || hours.length === 0;
    return [{ days, ranges: hasSpan ? [...hours, [from[0] ?? 0, to[0] ?? MIDNIGHT]] : hours, timeZone }];
  },
);

export const schedule: Shape<Period[]> = converted(
  oneOrMore(either((value) => typeof value === 'string', parsed({ type: 'string' }, parseLine), period)),
  (lists) => lists.flat(),
);
