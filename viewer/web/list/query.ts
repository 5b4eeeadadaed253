import type { Filter, Query } from '../../api/list.js';
import { keptCell } from '../cell.js';

export const query = keptCell<Query>('sessionStorage', 'query', { filter: {}, isGrouped: true, open: [] });

export function changeFilter(change: Filter): void {
  const fields = Object.entries({ ...query.value.filter, ...change });
  query.value = { ...query.value, filter: Object.fromEntries(fields.filter(([, value]) => value)) };
}

export function clearFilter(): void {
  query.value = { ...query.value, filter: {} };
}

export const isNarrowed = (filter: Filter): boolean => Object.keys(filter).length > 0;

export function setGroupOpen(key: string, isOpen: boolean): void {
  const others = query.value.open.filter((each) => each !== key);
  query.value = { ...query.value, open: isOpen ? [...others, key] : others };
}
