// A rule's `impersonate`.
import { parseArgumentPath } from './argument-path.js';
import { object } from './object-shape.js';
import { converted, either, flag, isRecord, oneOrMore, parsed, type Shape, type TypeOf, text } from './shape.js';
import { methodFault } from './syntax.js';

const functions = text((given) => {
  if (given === '') return 'this names no function: write it as in "src/cache.js::*"';
  return given.includes(':') ? methodFault(given) : undefined;
});

const fallback = either(
  (value) => typeof value === 'string',
  converted(
    text((given) => (given === 'latest' ? undefined : `fallback must be true, false or "latest", not "${given}"`), {
      enum: ['latest'],
    }),
    () => true,
  ),
  flag,
);

const keys = object({
  method: { shape: functions, absent: '', description: 'file::name, a file, a name or a class. Each may be a glob.' },
  extends: {
    shape: text(),
    absent: '',
    alias: 'baseClass',
    description: 'The methods of this class and its subclasses.',
  },
  args: {
    shape: parsed({ type: ['string', 'integer', 'array'] }, (value) => [value].flat().map(parseArgumentPath)) as Shape<
      string[][] | undefined
    >,
    absent: undefined,
    alias: 'matchOn',
    description: 'Match calls in replay on these paths into the arguments only, such as "0" or "key.id".',
  },
  fallback: {
    shape: fallback,
    default: false,
    description: 'Where no recorded call matches, give the latest recorded answer. The report points it out.',
  },
});

export type Impersonated = TypeOf<typeof keys>;

const entry: Shape<Impersonated> = {
  schema: () => ({ anyOf: [functions.schema(), keys.schema()] }),
  read(value, path, mistakes) {
    if (!isRecord(value))
      return { method: functions.read(value, path, mistakes), extends: '', args: undefined, fallback: false };
    const read = keys.read(value, path, mistakes);
    if (read.method === '' && read.extends === '' && !('method' in value)) {
      mistakes.push({ path, message: 'this names no function: add "method": "src/cache.js::*" or "extends": "Cache"' });
    }
    return read;
  },
};

export const impersonate: Shape<Impersonated[]> = oneOrMore(entry);
