// Checks a value against a document's schema. The validator interprets, so a document never becomes code.
import { Validator } from '@cfworker/json-schema';
import { isRecord } from '../../agent/config/shape.js';
import { type Node, pointedAt, resolved } from './document.js';

const NESTED =
  /^(?:items|prefixItems|additionalProperties|unevaluated\w+|contains|propertyNames|not|if|then|else|(?:all|any|one)Of)$/;
const TABLES = /^(?:properties|patternProperties|dependentSchemas)$/;
const LEFT_OUT =
  /^(?:\$?id|\$schema|\$anchor|\$defs|definitions|examples?|default|xml|discriminator|externalDocs|schema|x-.*)$/;
/** These only say that something within has failed. */
const OUTER = /^(?:properties|items|prefixItems|allOf|\$ref|false)$/;

/** As JSON Schema 2020-12, with all that it refers to. */
function standalone(document: Node, root: Node): Node {
  const $defs: Node[] = [];
  const places = new Map<string, number>();

  function placeOf(ref: string): string {
    if (!places.has(ref)) {
      places.set(ref, places.size);
      $defs[places.size - 1] = convert(pointedAt(document, ref));
    }
    return `#/$defs/${places.get(ref)}`;
  }

  function convert(given: Node): Node {
    if (!isRecord(given)) return Array.isArray(given) ? (given as Node[]).map(convert) : given;
    const schema: Node = {};
    for (const [key, value] of Object.entries(given as Node)) {
      if (key === '$ref') schema.$ref = placeOf(value);
      else if (TABLES.test(key))
        schema[key] = Object.fromEntries(Object.entries<Node>(value).map(([name, each]) => [name, convert(each)]));
      else if (!LEFT_OUT.test(key) && key !== '__proto__') schema[key] = NESTED.test(key) ? convert(value) : value;
    }
    for (const [bound, exclusive] of [
      ['minimum', 'exclusiveMinimum'],
      ['maximum', 'exclusiveMaximum'],
    ]) {
      if (typeof schema[exclusive] === 'boolean') schema[exclusive] = schema[exclusive] ? schema[bound] : undefined;
    }
    // A client does not send what only the server sets.
    const isAsked = (name: string): boolean => !resolved(document, (given as Node).properties?.[name]).readOnly;
    schema.required = Array.isArray(given.required) ? given.required.filter(isAsked) : undefined;
    if (schema.type === 'file') schema.type = 'string';
    return (given.nullable ?? given['x-nullable']) === true ? { if: { type: 'null' }, else: schema } : schema;
  }

  return { allOf: [convert(root)], $defs: { ...$defs } };
}

const validators = new WeakMap<Node, Validator>();

/** Each fault begins with its place, of which `where` is the beginning. */
export function faultsOf(document: Node, schema: Node, value: unknown, where: string): string[] {
  if (!isRecord(schema)) return [];
  const validator = validators.get(schema) ?? new Validator(standalone(document, schema), '2020-12', false);
  validators.set(schema, validator);
  const { errors } = validator.validate(value);
  const declared = errors.filter(({ keyword }) => keyword === 'properties').map(({ error }) => error.split('"')[1]);
  // The validator also calls a property additional that is declared and wrong.
  const inner = errors.filter(
    ({ keyword, error }) =>
      !OUTER.test(keyword) &&
      keyword !== 'if' &&
      !(keyword === 'additionalProperties' && declared.includes(error.split('"')[1])),
  );
  return (inner.length > 0 ? inner : errors).map(
    ({ instanceLocation, error }) => `${where}${decodeURI(instanceLocation.slice(1)).replaceAll('/', '.')}: ${error}`,
  );
}
