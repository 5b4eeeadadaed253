// Every key of the rule file. The types, the validation and config.schema.json all come from these tables.
import { object } from './object-shape.js';
import { converted, either, flag, integer, type JsonSchema, list, type TypeOf, text } from './shape.js';
import { exceptionFault, methodFault, patternFault, withForwardSlashes } from './syntax.js';

const path = converted(text(), withForwardSlashes);
const paths = converted(list(path), (entries) => entries.filter((entry) => entry !== ''));
const exception = either((value) => typeof value !== 'number', text(exceptionFault), integer());

const rule = object({
  method: {
    shape: text(methodFault, { pattern: '^.+::.+$' }),
    example: '"src/orders.js::checkout"',
    description:
      'file::name. The file is a path or glob under the root, or a package name. The name is fn, Class.method, object.method, default, a glob, or the line of a function that has no name.',
  },
  exception: {
    shape: converted(either(Array.isArray, list(exception), exception), (given) =>
      [given]
        .flat()
        .map(String)
        .filter((entry) => entry !== ''),
    ),
    default: '',
    description:
      'What the call must throw or reject with: a name, a class or base class, a code, a /pattern/ on the message, * for any, or a list of these.',
  },
  caught: {
    shape: flag,
    default: false,
    description: 'Also match an exception that the recorded code catches itself.',
  },
  history: {
    shape: converted(integer(), (count) => count || 1),
    default: 10,
    description:
      'N keeps the first N calls, or with exception the first N that match. 0 is the same as 1. -N keeps a window of the last N calls, written when a call matches exception, or without one when the process ends.',
  },
  exitOnException: {
    shape: flag,
    default: false,
    description: 'Stop the rule after its first matching exception is written. The process goes on.',
  },
  depth: {
    shape: integer(1),
    absent: Infinity,
    description:
      'The method is depth 1. Own functions down to this depth run for real in replay, and deeper ones are impersonated. No limit by default.',
  },
  additivity: {
    shape: flag,
    default: false,
    description: 'Give a matching call made inside another recording, recursion included, a recording of its own too.',
  },
  threadsToRecord: {
    shape: integer(1),
    absent: Infinity,
    description: 'Record only the first N threads of the process that call the method. No limit by default.',
  },
  concurrency: {
    shape: integer(1),
    default: 1000,
    alias: 'threadsToMonitor',
    description: 'How many overlapping calls of one function a thread records at once. Further ones run unrecorded.',
  },
});

const redaction = object({
  keys: { shape: list(text()), default: [], description: 'Further property names whose values are secret.' },
  patterns: { shape: list(text(patternFault)), default: [], description: 'Regular expressions for further secrets.' },
});

const limits = object({
  recordingBytes: { shape: integer(1), default: 32_000_000, description: 'The size at which a recording is cut.' },
  memoryBytes: { shape: integer(1), default: 256_000_000, description: 'The most memory that recordings may hold.' },
  diskBytes: { shape: integer(1), default: 1_000_000_000, description: 'The most disk space that dumps may take.' },
  durationMs: { shape: integer(1), default: 300_000, description: 'How many milliseconds a call is followed for.' },
});

export const settings = object({
  $schema: { shape: text(), absent: '', description: 'Where editors find this schema.' },
  rules: {
    shape: list(rule),
    example: '[{ "method": "src/orders.js::checkout" }]',
    description: 'What to record. Any number of rules run at once.',
  },
  recordDumpLocation: {
    shape: converted(path, (folder) => folder || '.seam'),
    default: '.seam',
    description: 'The folder for the dumps, relative to the root.',
  },
  delayedStart: {
    shape: integer(0),
    default: 0,
    description: 'Milliseconds after the process starts before anything is recorded.',
  },
  recordCallerSnapshot: {
    shape: flag,
    default: true,
    description: 'Store `this` whole, within the limits. With false, only what the call read of it is stored.',
  },
  include: { shape: paths, default: [], description: 'Globs or package names that are added to own code.' },
  exclude: { shape: paths, default: [], description: 'Globs that are taken out of own code.' },
  livePackages: {
    shape: paths,
    default: [],
    alias: 'blacklistPackages',
    description: 'Pure packages that are never impersonated: they run for real in replay.',
  },
  logFileName: {
    shape: path,
    default: '',
    description: "The agent's rotating log, relative to the root. Without one, the agent writes to stderr.",
  },
  logFileMaxSize: { shape: integer(1), default: 1_000_000, description: 'The size in bytes at which the log rotates.' },
  maxLogFiles: { shape: integer(1), default: 2, description: 'How many log files are kept, the current one included.' },
  redact: {
    shape: converted(
      either((value) => typeof value === 'object', redaction, flag),
      (given) => (given === true ? { keys: [], patterns: [] } : given),
    ),
    default: true,
    description: 'Whether secrets are masked: false for no masking, or keys and patterns to mask more.',
  },
  limits: { shape: limits, default: {}, description: 'Bounds on what recording may cost.' },
});

/** A rule, with its defaults filled in. */
export type Rule = TypeOf<typeof rule>;
export type Settings = TypeOf<typeof settings>;

export function jsonSchema(): JsonSchema {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'seam-agent rule file',
    // VS Code reads these two.
    allowComments: true,
    allowTrailingCommas: true,
    ...settings.schema,
  };
}
