import { types } from 'node:util';
import { parsePattern } from '../config/syntax.js';
import type { Target } from '../target.js';

const { getOwnPropertyDescriptor, getPrototypeOf } = Object;
const { isProxy } = types;

/** Gives the test for a rule's `exception`. The test itself runs no getter, proxy trap or other code of the app's. */
export function exceptionTest(entries: string[]): Target['matches'] {
  if (entries.length === 0) return () => false;
  if (entries.includes('*')) return () => true;
  const patterns = entries.flatMap((entry) => parsePattern(entry) ?? []);
  const words = new Set(entries.filter((entry) => !entry.startsWith('/')));
  const nodeGetters = new Set<unknown>(
    ['name', 'message', 'code'].map((key) => getOwnPropertyDescriptor(DOMException.prototype, key)?.get),
  );

  const isWord = (value: unknown): boolean =>
    (typeof value === 'string' || typeof value === 'number') && words.has(String(value));
  const fitsPattern = (value: unknown): boolean =>
    typeof value === 'string' && patterns.some((pattern) => pattern.test(value));

  /** An AbortError or a TimeoutError keeps its name behind a getter, which is Node's and safe to run. */
  function read(chain: object[], key: string): unknown {
    for (const holder of chain) {
      const property = getOwnPropertyDescriptor(holder, key);
      if (property) return property.get && nodeGetters.has(property.get) ? property.get.call(chain[0]) : property.value;
    }
    return undefined;
  }

  return (thrown, computed) => {
    if (!isObject(thrown)) return isWord(thrown) || fitsPattern(thrown);
    try {
      const chain = prototypeChain(thrown);
      return (
        isWord(read(chain, 'name')) ||
        isWord(read(chain, 'code')) ||
        (patterns.length > 0 && fitsPattern(read(chain, 'message') ?? computed?.(thrown))) ||
        chain.some((holder) => isWord(ownValue(ownValue(holder, 'constructor'), 'name')))
      );
    } catch {
      // Node's getters throw for an object that only inherits from DOMException.
      return false;
    }
  };
}

function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** The object and its prototypes, up to the first Proxy. */
function prototypeChain(object: object): object[] {
  const chain: object[] = [];
  for (let link: object | null = object; link !== null && !isProxy(link); link = getPrototypeOf(link)) chain.push(link);
  return chain;
}

function ownValue(holder: unknown, key: string): unknown {
  return isObject(holder) && !isProxy(holder) ? getOwnPropertyDescriptor(holder, key)?.value : undefined;
}
