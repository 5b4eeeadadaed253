import type { PlacedMistake } from './document.js';
import { readSettings, type Settings } from './keys.js';
import type { Mistake } from './shape.js';

export type Parsed = { settings: Settings } | { mistakes: PlacedMistake[] };

/** `environment` is the value of SEAM_ENV. */
export function parseSettings(text: string, format: 'json' | 'yaml' = 'json', environment?: string): Parsed {
  const plain = parsePlain(text, environment);
  if (plain) return { settings: plain };

  const document =
    format === 'yaml'
      ? new (require('./yaml-document.js') as typeof import('./yaml-document.js')).YamlDocument(text)
      : new (require('./document.js') as typeof import('./document.js')).RuleDocument(text);
  if (document.mistakes.length > 0) return { mistakes: document.mistakes };
  const mistakes: Mistake[] = [];
  const read = readSettings(document.value, environment, mistakes);
  if (mistakes.length === 0) return { settings: read };
  const placed = mistakes.map((mistake) => document.place(mistake));
  return { mistakes: placed.sort((a, b) => a.line - b.line || a.column - b.column) };
}

/** Reads a correct file of strict JSON without the tolerant parser, which would add to every app's start-up time. */
function parsePlain(text: string, environment: string | undefined): Settings | undefined {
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
  const read = readSettings(value, environment, mistakes);
  return mistakes.length === 0 ? read : undefined;
}
