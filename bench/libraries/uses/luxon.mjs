import { DateTime, Duration, Interval } from 'luxon';
import { dates } from '../inputs.mjs';

export const uses = [
  [(date) => DateTime.fromISO(date).setZone('America/New_York').plus({ months: 1 }).toISO(), dates],
  [(date) => DateTime.fromISO(date).setLocale('fr').toLocaleString(DateTime.DATE_HUGE), dates],
  [(date) => Interval.fromDateTimes(DateTime.utc(1960), DateTime.fromISO(date)).length('days'), dates],
  [(text) => Duration.fromISO(text).shiftTo('hours', 'minutes').toHuman(), ['P1DT2H', 'PT90M', 'P2W', 'soon']],
];
