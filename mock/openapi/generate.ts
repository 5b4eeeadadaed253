// A value that fits a schema, the same each time.
import { sample } from 'openapi-sampler';
import RandExp from 'randexp';
import { isRecord } from '../../agent/config/shape.js';
import type { Node } from './document.js';
import { faultsOf } from './schema.js';

const TRIES = 40;
const withExamples = new WeakMap<Node, Node>();

function textFor({ pattern, minLength = 1, maxLength = Infinity }: Node): string | undefined {
  // Such counts would make a text of any size.
  if (/\{\d{4}/.test(pattern)) return undefined;
  const generator = new RandExp(pattern);
  let seed = 1;
  generator.max = Math.max(8, Math.min(minLength, 1000));
  generator.randInt = (from, to) => {
    seed = (seed * 48271) % 0x7fffffff;
    return from + (seed % (Math.min(to, from + generator.max * 16) - from + 1));
  };
  const texts = Array.from({ length: TRIES }, () => generator.gen());
  return texts.find(({ length }) => length >= minLength && length <= maxLength) ?? texts[0];
}

/** A copy in which each text with a pattern has an example, as the sampler knows no character classes. */
function prepared(original: Node): Node {
  const known = withExamples.get(original);
  if (known) return known;
  const copy = structuredClone(original);
  const nodes = new Set<Node>([copy]);
  for (const node of nodes) {
    for (const [key, inner] of Object.entries(node)) if (key !== 'example' && Object(inner) === inner) nodes.add(inner);
    const isOpen = ['example', 'examples', 'enum', 'const', 'default', 'format'].every(
      (key) => node[key] === undefined,
    );
    if (typeof node.pattern !== 'string' || ![node.type].flat().includes('string') || !isOpen) continue;
    try {
      node.example = textFor(node);
    } catch {
      // Another language's pattern: the text is a plain one.
    }
  }
  withExamples.set(original, copy);
  return copy;
}

const isFilled = (value: unknown): boolean => !isRecord(value) || Object.keys(value).length > 0;

function withoutEmpties(value: unknown): unknown {
  if (Array.isArray(value)) return value.filter(isFilled).map(withoutEmpties);
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).filter(([, inner]) => isFilled(inner));
  return Object.fromEntries(entries.map(([key, inner]) => [key, withoutEmpties(inner)]));
}

export function generate(document: Node, schema: Node, isXml: boolean): unknown {
  const options = { skipWriteOnly: true, quiet: true, format: isXml ? 'xml' : 'json' } as const;
  const value = structuredClone(sample(isRecord(schema) ? prepared(schema) : schema, options, prepared(document)));
  if (isXml) return value;
  // The sampler ends a schema that refers to itself with an empty object, which may lack what is required.
  const pruned = withoutEmpties(value);
  if (JSON.stringify(pruned) === JSON.stringify(value)) return value;
  const faults = (each: unknown): number => faultsOf(document, schema, each, '').length;
  return faults(pruned) < faults(value) ? pruned : value;
}
