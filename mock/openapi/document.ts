// Reads an OpenAPI or Swagger document, with the files that it refers to, into one value.
import path from 'node:path';
import querystring from 'node:querystring';
import { decodeText } from '../../agent/config/decode.js';
import { isRecord } from '../../agent/config/shape.js';
import { readFile } from '../config/check.js';
import { MockError, messageOf } from '../error.js';

// biome-ignore lint/suspicious/noExplicitAny: a document is unchecked data of three versions, read with care where it is used
export type Node = Record<string, any>;

const FILES = 'x-seam-files';
const LONGEST_CHAIN = 50;

function parse(text: string, name: string): unknown {
  try {
    return text.trimStart().startsWith('{')
      ? JSON.parse(text)
      : require('yaml').parse(text, { merge: true, maxAliasCount: 10_000 });
  } catch (error) {
    throw new MockError(`${name} is neither JSON nor YAML: ${messageOf(error).split('\n')[0]}`);
  }
}

async function download(url: string): Promise<string> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(30_000) });
    if (!response.ok) throw new Error(`its status is ${response.status}`);
    return await response.text();
  } catch (error) {
    throw new MockError(`cannot get ${url}: ${messageOf((error as Error).cause ?? error)}`);
  }
}

/** Makes every `$ref` point within the document. A document may come from anywhere, so it reads only near itself. */
function gather(document: Node, file: string | undefined, cwd: string, files: Set<string>): void {
  const others: unknown[] = [];
  const places = new Map([[file, '#']]);
  const seen = new Set<unknown>();
  const isNear = (other: string): boolean =>
    [cwd, path.dirname(file as string)].some((folder) => other.startsWith(folder + path.sep));

  function placeOf(name: string, from: string | undefined): string {
    const other =
      name && from && !/^\w+:/.test(name) ? path.resolve(path.dirname(from), querystring.unescape(name)) : undefined;
    if (name && !(other && isNear(other)))
      throw new MockError(
        `the OpenAPI document refers to ${name}: only files in its folder or in the project are read`,
      );
    if (other && !places.has(other)) {
      files.add(other);
      const content = parse(decodeText(readFile(other)), other);
      places.set(other, `#/${FILES}/${others.push(content) - 1}`);
      visit(content, other);
    }
    return places.get(other ?? from) as string;
  }

  function visit(node: unknown, from: string | undefined): void {
    if (typeof node !== 'object' || node === null || seen.has(node)) return;
    seen.add(node);
    for (const [key, value] of Object.entries(node)) {
      if (key === '$ref' && typeof value === 'string') {
        const [name, pointer = ''] = value.split('#');
        (node as Node).$ref = placeOf(name, from) + pointer;
      } else if (key !== 'example' || !isRecord(value) || Object.keys(value).join() === '$ref') visit(value, from);
    }
  }

  visit(document, file);
  document[FILES] = others;
}

/** `files` gets those that it reads. */
export async function loadDocument(given: string | object, cwd: string, files: Set<string>): Promise<Node> {
  const file = typeof given === 'string' && !/^https?:/.test(given) ? given : undefined;
  if (file) files.add(file);
  const name = typeof given === 'string' ? given : '"openapi"';
  const text =
    typeof given !== 'string' ? JSON.stringify(given) : file ? decodeText(readFile(file)) : await download(given);
  const document = parse(text, name);
  if (!isRecord(document) || !(document.openapi ?? document.swagger) || !isRecord(document.paths))
    throw new MockError(`${name} is not an OpenAPI or Swagger document: it needs "openapi" or "swagger", and "paths"`);
  gather(document, file, cwd, files);
  return document;
}

export function pointedAt(document: Node, ref: string): Node {
  const steps = ref
    .split('/')
    .slice(1)
    .map((step) => querystring.unescape(step).replaceAll('~1', '/').replaceAll('~0', '~'));
  const found = steps.reduce((node, step) => (node && Object.hasOwn(node, step) ? node[step] : undefined), document);
  if (found === undefined) throw new MockError(`the OpenAPI document has nothing at ${ref}`);
  return found;
}

/** Follows `$ref`. */
export function resolved(document: Node, given: Node | undefined): Node {
  let node = given;
  for (let i = 0; typeof node?.$ref === 'string'; i++) {
    if (i > LONGEST_CHAIN) throw new MockError(`the OpenAPI document's ${node.$ref} refers to itself`);
    node = pointedAt(document, node.$ref);
  }
  return node ?? {};
}
