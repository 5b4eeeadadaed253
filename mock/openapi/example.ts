// The response that a document gives for an operation. Its text is data, and never passes through a template.
import { Refusal } from '../error.js';
import { isJsonType, isValidHeader, mediaType } from '../exchange/headers.js';
import type { MockRequest, Reply } from '../types.js';
import { type Node, resolved } from './document.js';
import { generate } from './generate.js';

export interface Example {
  reply: Reply;
  how: 'example' | 'generated' | 'empty';
}

/** `Prefer: code=404, example=missing` */
function preferred({ headers }: MockRequest, name: string): string | undefined {
  const [, quoted, plain] = new RegExp(`\\b${name}=(?:"([^"]*)"|([^\\s,;]+))`).exec(String(headers.prefer)) ?? [];
  return quoted ?? plain;
}

function chooseStatus(responses: Node, wanted: string | undefined): [key: string, status: number] {
  const keys = Object.keys(responses)
    .filter((key) => /^[2-5][\dx]{2}$|^default$/i.test(key))
    .sort();
  if (wanted === undefined) {
    const key = keys.find((each) => /^2|^default/.test(each)) ?? keys[0] ?? 'default';
    return [key, key === 'default' ? 200 : Number(key.replace(/x/gi, '0'))];
  }
  const key = [wanted, `${wanted[0]}XX`, `${wanted[0]}xx`, 'default'].find((each) => keys.includes(each));
  if (!key || !/^[2-5]\d\d$/.test(wanted))
    throw new Refusal(400, `the operation has no response ${wanted}: it has ${keys.join(', ')}`);
  return [key, Number(wanted)];
}

/** Swagger 2 has one schema for all types, and an example for each. */
function contentOf(document: Node, operation: Node, response: Node): Node {
  if (response.content || !(response.schema || response.examples)) return response.content ?? {};
  const types = [
    ...Object.keys(response.examples ?? {}),
    ...(operation.produces ?? document.produces ?? ['application/json']),
  ];
  return Object.fromEntries(
    types.map((type) => [type, { schema: response.schema, example: response.examples?.[type] }]),
  );
}

function chooseType(types: string[], accept = ''): string | undefined {
  const asked = accept.split(',').map((each) => mediaType(each));
  const json = types.find((type) => isJsonType(mediaType(type)));
  // A browser's address bar also accepts XML, which nobody who types there wants.
  const exact =
    asked[0] === 'text/html' && json ? undefined : asked.find((each) => types.some((type) => mediaType(type) === each));
  return types.find((type) => mediaType(type) === exact) ?? json ?? types[0];
}

function valueFor(document: Node, holder: Node, name?: string, isXml = false): [unknown, Example['how']] {
  const examples: Node = holder.examples ?? {};
  if (name !== undefined && !Object.hasOwn(examples, name))
    throw new Refusal(
      400,
      `the response has no example "${name}": it has ${Object.keys(examples).join(', ') || 'none by name'}`,
    );
  const named = resolved(document, examples[name ?? Object.keys(examples)[0]]).value;
  const example = name === undefined && holder.example !== undefined ? holder.example : named;
  if (example !== undefined) return [structuredClone(example), 'example'];
  if (!holder.schema) return [undefined, 'empty'];
  const how = resolved(document, holder.schema).example === undefined ? 'generated' : 'example';
  return [generate(document, holder.schema, isXml), how];
}

export function exampleFor(document: Node, operation: Node, request: MockRequest): Example {
  const [key, status] = chooseStatus(operation.responses ?? {}, preferred(request, 'code'));
  const response = resolved(document, operation.responses?.[key]);
  const reply: Reply = { status, headers: {} };
  for (const [name, given] of Object.entries<Node>(response.headers ?? {})) {
    const header = resolved(document, given);
    const [value] = valueFor(document, header.type ? { schema: header } : header);
    const isOwn = /^(?:content-(?:length|encoding|type)|transfer-encoding|connection|access-control-.*)$/i.test(name);
    if (value !== undefined && !isOwn && isValidHeader([name, String(value)])) reply.headers[name] = String(value);
  }
  const content = contentOf(document, operation, response);
  const type = chooseType(Object.keys(content), request.headers.accept);
  if (type === undefined) return { reply, how: 'empty' };
  const [body, how] = valueFor(
    document,
    content[type] ?? {},
    preferred(request, 'example'),
    /[/+]xml$/.test(mediaType(type)),
  );
  if (!type.includes('*')) reply.headers['content-type'] = type;
  // An example of a whole body is often written as a string of JSON. Any other string is a value to be quoted.
  const isQuoted = typeof body === 'string' && isJsonType(mediaType(type)) && !/^\s*[[{]/.test(body);
  return { reply: { ...reply, body: isQuoted ? JSON.stringify(body) : body }, how };
}
