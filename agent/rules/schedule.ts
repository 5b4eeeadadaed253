import { DAY_NAMES, type Period } from '../config/schedule.js';
import { RealDate } from '../timers.js';

const MINUTE_MS = 60_000;
const { now: wallClock } = RealDate;

function periodTest({ days, ranges, timeZone }: Period): (time: number) => boolean {
  const fields = { weekday: 'long', hour: 'numeric', minute: 'numeric', hourCycle: 'h23' } as const;
  const format = new Intl.DateTimeFormat('en-US', { ...fields, timeZone: timeZone || undefined });
  return (time) => {
    const parts = Object.fromEntries(format.formatToParts(time).map(({ type, value }) => [type, value]));
    const day = DAY_NAMES.indexOf(parts.weekday.toLowerCase());
    const minute = Number(parts.hour) * 60 + Number(parts.minute);
    return ranges.some(([from, to]) =>
      from < to
        ? days.includes(day) && minute >= from && minute < to
        : (days.includes(day) && minute >= from) || (days.includes((day + 6) % 7) && minute < to),
    );
  };
}

/** Tells whether it is now within any of the periods. The calendar is consulted once a minute. */
export function scheduleTest(periods: Period[], clock: () => number = wallClock): () => boolean {
  const tests = periods.map(periodTest);
  let knownMinute = Number.NaN;
  let isWithin = false;
  return () => {
    const minute = Math.floor(clock() / MINUTE_MS);
    if (minute !== knownMinute) isWithin = tests.some((test) => test(minute * MINUTE_MS));
    knownMinute = minute;
    return isWithin;
  };
}
