import type { PlacedMistake } from './document.js';
import { type Settings, settings } from './keys.js';
import type { Mistake } from './shape.js';

export type Parsed = { settings: Settings } | { mistakes: PlacedMistake[] };

export function parseSettings(text: string): Parsed {
  const plain = parsePlain(text);
  if (plain) return { settings: plain };

  const { RuleDocument } = require('./document.js') as typeof import('./document.js');
  const document = new RuleDocument(text);
  if (document.mistakes.length > 0) return { mistakes: document.mistakes };
  const mistakes: Mistake[] = [];
  const read = settings.read(document.value, [], mistakes);
  if (mistakes.length === 0) return { settings: read };
  const placed = mistakes.map((mistake) => document.place(mistake));
  return { mistakes: placed.sort((a, b) => a.line - b.line || a.column - b.column) };
}

/** Reads a correct file of strict JSON without the tolerant parser, which would add to every app's start-up time. */
function parsePlain(text: string): Settings | undefined {
  if (text.includes('\\')) return undefined;
  let keys = -1;
  let value: unknown;
  try {
    value = JSON.parse(text, function (this: unknown, _key, member: unknown) {
      if (!Array.isArray(this)) keys++;
      return member;
    });
  } catch {
    return undefined;
  }
  // JSON.parse drops a repeated key in silence. Outside strings, each colon follows one key.
  if (keys !== text.replace(/"[^"]*"|[^:]/g, '').length) return undefined;
  const mistakes: Mistake[] = [];
  const read = settings.read(value, [], mistakes);
  return mistakes.length === 0 ? read : undefined;
}
