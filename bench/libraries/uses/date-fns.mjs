import { addBusinessDays } from 'date-fns/addBusinessDays';
import { format } from 'date-fns/format';
import { formatDistance } from 'date-fns/formatDistance';
import { parse } from 'date-fns/parse';
import { parseISO } from 'date-fns/parseISO';
import { dates } from '../inputs.mjs';

export const uses = [
  [(date) => format(addBusinessDays(parseISO(date), 7), 'PPPPpp'), dates],
  [(date) => formatDistance(parseISO(date), new Date(2024, 0, 1), { addSuffix: true }), dates],
  [(date) => parse(date.slice(0, 10), 'yyyy-MM-dd', new Date()), dates],
];
