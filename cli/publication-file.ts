// The file that `seam-agent publish` takes.
import { RuleDocument } from '../agent/config/document.js';
import { isRecord, type Mistake } from '../agent/config/shape.js';
import { YamlDocument } from '../agent/config/yaml-document.js';
import type { Publication } from '../recording/store/fleet.js';
import { mistakesIn } from './fleet.js';
import { UsageError } from './usage-error.js';
import { readUserFile } from './user-file.js';

const KEYS = ['rules', 'maxHosts', 'app', 'environment'];

function mistakesOf(value: Record<string, unknown>): Mistake[] {
  const mend = `the keys here are ${KEYS.join(', ')}. All else stays as each agent's own rule file has it`;
  const refused = Object.keys(value).filter((key) => key !== '$schema' && !KEYS.includes(key));
  const missing: Mistake = {
    path: [],
    message: 'rules is missing: add "rules": [{ "method": "src/orders.js::checkout" }]',
  };
  return [
    ...refused.map((key): Mistake => ({ path: [key], inKey: true, message: `${key} cannot be published: ${mend}` })),
    ...('rules' in value ? mistakesIn({ app: '-', environment: '', ...value } as Publication) : [missing]),
  ];
}

export function readPublicationFile(file: string): Partial<Publication> & Pick<Publication, 'rules'> {
  const document = new (/\.ya?ml$/i.test(file) ? YamlDocument : RuleDocument)(readUserFile(file));
  const value = isRecord(document.value)
    ? document.value
    : Array.isArray(document.value)
      ? { rules: document.value }
      : {};
  const mistakes =
    document.mistakes.length > 0 ? document.mistakes : mistakesOf(value).map((each) => document.place(each));
  if (mistakes.length === 0) return value as unknown as Publication;
  throw new UsageError(mistakes.map(({ line, column, message }) => `${file}:${line}:${column}: ${message}`).join('\n'));
}
