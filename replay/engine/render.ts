import { inspect } from 'node:util';
import type { Session } from './session.js';

const LIMITS = { depth: 8, maxArrayLength: 200, maxStringLength: 2000, customInspect: true, getters: false };
/** A report cuts a value around its first difference, which may lie far within it. */
const LONG = { maxArrayLength: 5000, maxStringLength: 200_000 };
const WHOLE = { depth: 1000, maxArrayLength: null, maxStringLength: null };
const STACK_LINES = /\n\s+at [^\n]*?(?=( {)?,?$)/gm;

function show(session: Session, value: unknown, options: object): string {
  return session.quietly(() => {
    try {
      return inspect(value, { ...LIMITS, ...options }).replace(STACK_LINES, '');
    } catch {
      return inspect(value, { ...LIMITS, ...options, customInspect: false, showProxy: true });
    }
  });
}

/** One property a line, so that a diff points at the one that differs. */
export function render(session: Session, value: unknown): string {
  return show(session, value, { compact: false, sorted: true, ...(session.request.exact ? WHOLE : LONG) });
}

/** As `console.log` would show it. */
export function renderInline(session: Session, value: unknown): string {
  return show(session, value, { depth: 3, maxArrayLength: 30, maxStringLength: 500, breakLength: 80 });
}

export function renderShort(session: Session, value: unknown): string {
  const text = show(session, value, {
    depth: 2,
    maxArrayLength: 8,
    maxStringLength: 80,
    breakLength: Number.POSITIVE_INFINITY,
  });
  const line = text.replace(/\s*\n\s*/g, ' ');
  return line.length > 160 ? `${line.slice(0, 159)}…` : line;
}

export function renderCall(session: Session, name: string, args: unknown[], whole = false): string {
  if (name.endsWith(' = ')) return name + (whole ? render : renderShort)(session, args[0]);
  const parts = args.map((arg) => (whole ? render(session, arg) : renderShort(session, arg)));
  const long = whole && parts.join().length > 60;
  return long ? `${name}(\n${parts.join(',\n').replace(/^/gm, '  ')}\n)` : `${name}(${parts.join(', ')})`;
}
