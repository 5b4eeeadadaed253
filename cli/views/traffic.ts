import type { TrafficResult } from '../../mock/traffic/run.js';
import { shorten } from '../../recording/render/primitive.js';
import { dim, green, red, yellow } from '../terminal/colour.js';
import { count, inertJson, inertLine } from '../terminal/text.js';

const PAINTS = { same: green, different: red, incomplete: yellow, failed: red };
const MOST_SHOWN = 20;

const shown = (value: unknown): string => (value === undefined ? 'nothing' : shorten(inertJson(value), 200));

export function* trafficLines(result: TrafficResult): Generator<string> {
  const { index, method, url, status, responseStatus, differences, masked, reason, note } = result;
  const heading = [`#${index} ${inertLine(`${method} ${shorten(url, 200)}`)}`, responseStatus, PAINTS[status](status)];
  yield heading.filter(Boolean).join('  ');
  for (const { path, line, recorded, actual } of differences.slice(0, MOST_SHOWN))
    yield `  ${inertLine(path)}${line ? `, line ${line}` : ''}: recorded ${shown(recorded)}, now ${shown(actual)}`;
  if (differences.length > MOST_SHOWN) yield '  and more, which --json lists';
  if (masked.length > 0) yield dim(`  masked, so not compared: ${shorten(inertLine(masked.join(', ')), 200)}`);
  for (const text of [reason, note]) if (text) yield `  ${inertLine(text)}`;
}

export function trafficTotals(results: TrafficResult[]): string {
  const totals = Object.keys(PAINTS).map((name) => [results.filter(({ status }) => status === name).length, name]);
  const met = totals.filter(([amount]) => amount).map((total) => total.join(' '));
  return `${count(results.length, 'request')}: ${met.join(', ')}`;
}
