import dayjs from 'dayjs';
import relativeTime from 'dayjs/plugin/relativeTime.js';
import utc from 'dayjs/plugin/utc.js';
import { dates } from '../inputs.mjs';

dayjs.extend(relativeTime);
dayjs.extend(utc);

export const uses = [
  [(date) => dayjs(date).add(1, 'month').endOf('week').format('ddd D MMM YYYY HH:mm Z'), dates],
  [(date) => dayjs.utc(date).from('2024-01-01'), dates],
  [(date) => dayjs(date).isBefore(dayjs().add(100, 'year')), dates],
];
