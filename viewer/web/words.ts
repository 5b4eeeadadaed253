// How numbers, times and recordings are put for a person.
import { errorText } from '../../recording/failure-words.js';
import type { StackFrame } from '../../recording/recording.js';
import type { Row } from '../api/list.js';

/** Control characters, and those that reorder the text around them. */
const ACTIVE = /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu;

export function visible(text: string): string {
  const spelled = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replaceAll('\r\n', '\n').replace(ACTIVE, spelled);
}

export const number = (amount: number): string => amount.toLocaleString('en');
export const count = (amount: number, noun: string): string => `${number(amount)} ${noun}${amount === 1 ? '' : 's'}`;

export function duration(ms: number): string {
  return ms < 1000 ? `${ms.toFixed(ms < 1 ? 2 : ms < 100 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

export function fullTime(time: number | string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium', hourCycle: 'h23' });
}

export function shortTime(time: number): string {
  const date = new Date(time);
  const clock = date.toTimeString().slice(0, 8);
  if (date.toDateString() === new Date().toDateString()) return clock;
  return `${date.toLocaleDateString(undefined, { month: 'short', day: 'numeric' })} ${clock.slice(0, 5)}`;
}

export function callOf({ summary: { http, method } }: Row): string {
  return visible(http ? `${http.method} ${http.url}` : method.replace(/^.*::/s, ''));
}

export const titleOf = (row: Row): string => (row.name ? visible(row.name) : callOf(row));

export function fileOf({ summary: { method } }: Row): string | undefined {
  return method.includes('::') ? visible(method.replace(/::.*/s, '')) : undefined;
}

export function outcomeOf({ cause, summary: { outcome, error, mismatch, http } }: Row): string {
  const parts = [
    http?.status,
    cause ? errorText(cause) : error && `caught ${errorText(error)}`,
    mismatch && `mismatch: ${mismatch}`,
  ].filter(Boolean);
  return visible(parts.join(' · ') || outcome);
}

export function stackText(frames: StackFrame[]): string {
  return visible(
    frames.map(({ name, file, line }) => `at ${name ? `${name} (${file}:${line})` : `${file}:${line}`}`).join('\n'),
  );
}

export type Tone = 'good' | 'bad' | 'warn' | 'plain';

export function toneOf({ hasFailed, summary: { outcome, mismatch, http } }: Row): Tone {
  if (hasFailed) return 'bad';
  return outcome === 'unfinished' || mismatch !== undefined || (http?.status ?? 0) >= 400 ? 'warn' : 'good';
}
