// Figures as Markdown.
export const whole = (value) => Math.round(value).toLocaleString('en-US');
export const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

export function ratio({ median, min, max }) {
  return min === max ? median.toFixed(3) : `${median.toFixed(3)} (${min.toFixed(2)}–${max.toFixed(2)})`;
}

export const TARGET_COLUMNS = ['must reach', 'aim', 'verdict'];

/** The cells under TARGET_COLUMNS. The figure of a contender that did not do its job is `void`. */
export function targetCells(value, { must, aim, isCeiling = false, unit = '' }, isValid = true) {
  const reaches = (bound) => bound !== undefined && (isCeiling ? value <= bound : value >= bound);
  const cell = (bound) =>
    bound === undefined ? '' : `${isCeiling ? '≤' : '≥'} ${unit ? bound + unit : bound.toFixed(2)}`;
  const verdict = reaches(aim) ? 'aim reached' : reaches(must) ? 'reached' : '**missed**';
  return [cell(must), cell(aim), isValid ? verdict : '**void**'];
}

export function table(columns, rows) {
  const line = (cells) => `| ${columns.map((_, index) => cells[index] ?? '').join(' | ')} |`;
  return [line(columns), `|${'---|'.repeat(columns.length)}`, ...rows.map(line)].join('\n');
}

export function section({ title, settings, columns, rows, problems }) {
  const failures = problems.map((problem) => `- **Failed check:** ${problem}`).join('\n');
  return `${[`### ${title}`, settings, rows && table(columns, rows), failures].filter(Boolean).join('\n\n')}\n`;
}

export function progress(text) {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  else if (text) console.error(text);
}
