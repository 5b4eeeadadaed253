import { describe, Unreadable } from './shape.js';

const STEP = /(?:^|\.)([^\s.[\]]+)|\.?\[(?:(\d+)|"([^"]*)"|'([^']*)')\]/gy;

/** `args[0].user.id` → `['0', 'user', 'id']`, and `order.total` → `['order', 'total']` */
export function parseArgumentPath(written: unknown): string[] {
  const text = typeof written === 'string' || typeof written === 'number' ? String(written).trim() : '';
  const steps = [...text.matchAll(STEP)];
  if (text === '' || steps.map(([step]) => step).join('') !== text) {
    throw new Unreadable(`${describe(written)} is not a path into the arguments, such as "0.user.id" or "order.total"`);
  }
  return withoutPrefix(steps.map((step) => step.slice(1).find((part) => part !== undefined) as string));
}

export function withoutPrefix(path: string[]): string[] {
  return /^(args|arguments|\$)$/.test(path[0]) && /^\d+$/.test(path[1]) ? path.slice(1) : path;
}

/** Makes a path begin with a position. A name that is no parameter's is a property of the first argument. */
export function positioned(path: string[], params: readonly string[] = []): string[] {
  if (/^\d+$/.test(path[0])) return path;
  const position = params.indexOf(path[0]);
  return position < 0 ? ['0', ...path] : [String(position), ...path.slice(1)];
}
