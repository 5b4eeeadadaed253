const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const AGE = /^(\d+(?:\.\d+)?) ?(s|sec|second|m|min|minute|h|hour|d|day|w|week)(?:(?<=[a-z]{3})s)?$/;

/** `90s`, `15m`, `2h`, `7d`, `1w` or `30 days`, in milliseconds. */
export function parseAge(text: string): number | undefined {
  const [, amount, unit] = AGE.exec(text) ?? [];
  return unit ? Number(amount) * UNIT_MS[unit[0]] : undefined;
}

/** An age or a date, in milliseconds since 1970. */
export function parseTime(text: string): number | undefined {
  const age = parseAge(text);
  if (age !== undefined) return Date.now() - age;
  return /^\d{4}-/.test(text) && !Number.isNaN(Date.parse(text)) ? Date.parse(text) : undefined;
}

export function formatAge(ms: number): string {
  const unit = ['d', 'h', 'm'].find((each) => ms % UNIT_MS[each] === 0) ?? 's';
  return `${ms / UNIT_MS[unit]}${unit}`;
}
