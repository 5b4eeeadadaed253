// What is wrong with a request, by the document.
import { isRecord } from '../../agent/config/shape.js';
import { jsonOf } from '../exchange/content.js';
import { isJsonType, mediaType } from '../exchange/headers.js';
import type { MockRequest } from '../types.js';
import { type Node, resolved } from './document.js';
import { faultsOf } from './schema.js';

const SEPARATORS: Record<string, string> = { ssv: ' ', spaceDelimited: ' ', pipes: '|', pipeDelimited: '|', tsv: '\t' };

/** A URL, a header and a form hold only text, which stands for what the schema asks where it can. */
function coerced(document: Node, given: Node, value: unknown, separator = ','): unknown {
  const schema = resolved(document, given);
  const branches: Node[] = [
    schema,
    ...(schema.allOf ?? schema.oneOf ?? schema.anyOf ?? []).map((each: Node) => resolved(document, each)),
  ];
  const types = branches.flatMap(({ type }) => type ?? []);
  if (isRecord(value)) {
    const propertyOf = (name: string): Node =>
      branches.find(({ properties }) => properties && Object.hasOwn(properties, name))?.properties[name];
    return Object.fromEntries(
      Object.entries(value).map(([name, each]) => [name, coerced(document, propertyOf(name), each)]),
    );
  }
  if (types.includes('array')) {
    const items = typeof value === 'string' ? value.split(separator) : [value].flat();
    return items.map((item) => coerced(document, branches.find(({ items }) => items)?.items, item));
  }
  if (typeof value !== 'string' || types.length === 0 || types.includes('string')) return value;
  return jsonOf(value) ?? value;
}

function parameterValue(document: Node, parameter: Node, request: MockRequest): unknown {
  const { name, in: place, schema } = parameter;
  if (place === 'header') return request.headers[name.toLowerCase()];
  if (place === 'query' && resolved(document, schema).type === 'object' && !(name in request.query)) {
    const isDeep = parameter.style === 'deepObject';
    const keyOf = (key: string): string | undefined =>
      isDeep
        ? key.startsWith(`${name}[`)
          ? key.slice(name.length + 1, -1)
          : undefined
        : Object.hasOwn(resolved(document, schema).properties ?? {}, key)
          ? key
          : undefined;
    const entries = Object.entries(request.query).flatMap(([key, value]) => (keyOf(key) ? [[keyOf(key), value]] : []));
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }
  const tables: Node = {
    path: request.params,
    query: request.query,
    cookie: request.cookies,
    formData: formOf(request),
  };
  return Object.hasOwn(tables[place] ?? {}, name) ? tables[place][name] : undefined;
}

/** A file counts as a string. */
function formOf({ body, files }: MockRequest): Node {
  const named = Object.entries(files).map(([name, given]) => [
    name,
    Array.isArray(given) ? given.map(() => 'file') : 'file',
  ]);
  return { ...(isRecord(body) && !(body instanceof Uint8Array) && body), ...Object.fromEntries(named) };
}

function parameterFaults(document: Node, parameter: Node, request: MockRequest): string[] {
  const where = `${parameter.in}.${parameter.name}`;
  const value = parameterValue(document, parameter, request);
  if (value === undefined) return parameter.required ? [`${where}: it is required`] : [];
  // Swagger 2 writes the schema's words in the parameter itself.
  const schema = parameter.schema ?? Object.values<Node>(parameter.content ?? {})[0]?.schema ?? parameter;
  const separator = SEPARATORS[parameter.collectionFormat ?? parameter.style];
  const data = parameter.content ? (jsonOf(String(value)) ?? value) : coerced(document, schema, value, separator);
  return faultsOf(document, schema, data, where);
}

function bodyFaults(document: Node, { required, content = {} }: Node, request: MockRequest): string[] {
  if (request.body === undefined) return required ? ['body: it is required'] : [];
  const type = mediaType(request.headers['content-type']);
  const keys = Object.keys(content);
  const key = [type, type.replace(/\/.*/, '/*'), '*/*'].flatMap((each) =>
    keys.filter((known) => mediaType(known) === each),
  )[0];
  if (!key) return keys.length > 0 ? [`header.content-type: it must be ${keys.join(' or ')}`] : [];
  const { schema } = content[key] ?? {};
  if (isJsonType(type)) return faultsOf(document, schema, request.body, 'body');
  return /form/.test(type) ? faultsOf(document, schema, coerced(document, schema, formOf(request)), 'body') : [];
}

export function requestFaults(document: Node, item: Node, operation: Node, request: MockRequest): string[] {
  const all = [...(item.parameters ?? []), ...(operation.parameters ?? [])].map((each) => resolved(document, each));
  const parameters = [...new Map(all.map((each) => [`${each.in} ${each.name}`, each])).values()];
  const inBody = parameters.find((each) => each.in === 'body');
  const types: string[] = operation.consumes ?? document.consumes ?? ['application/json'];
  const body = inBody
    ? { required: inBody.required, content: Object.fromEntries(types.map((type) => [type, inBody])) }
    : resolved(document, operation.requestBody);
  const faults = parameters.flatMap((each) => (each === inBody ? [] : parameterFaults(document, each, request)));
  return [...faults, ...bodyFaults(document, body, request)];
}
