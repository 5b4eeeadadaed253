// Every key of the rule file. The types, the validation and config.schema.json all come from these tables.
import { named, object, overrides } from './object-shape.js';
import { rule } from './rule-keys.js';
import {
  converted,
  either,
  flag,
  integer,
  isRecord,
  type JsonSchema,
  lazy,
  list,
  type Mistake,
  type TypeOf,
  text,
} from './shape.js';
import { nameFault, patternFault, withForwardSlashes } from './syntax.js';

const path = converted(text(), withForwardSlashes);
const paths = converted(list(path), (entries) => entries.filter((entry) => entry !== ''));

const redaction = object({
  keys: { shape: list(text()), default: [], description: 'Further property names whose values are secret.' },
  patterns: { shape: list(text(patternFault)), default: [], description: 'Regular expressions for further secrets.' },
});

const limits = {
  recordingBytes: { shape: integer(1), default: 32_000_000, description: 'The size at which a recording is cut.' },
  memoryBytes: {
    shape: integer(1),
    default: 256_000_000,
    description: 'The most memory that windows and waiting recordings may hold, in each thread.',
  },
  diskBytes: {
    shape: integer(1),
    default: 1_000_000_000,
    description: 'The most disk space that dumps may take. The oldest are deleted.',
  },
  durationMs: { shape: integer(1), default: 300_000, description: 'How many milliseconds a call is followed for.' },
};

/** What an environment can override. */
const general = {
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
  store: {
    shape: text((given) =>
      (require('../../recording/store/address.js') as typeof import('../../recording/store/address.js')).addressFault(
        given,
      ),
    ),
    absent: '',
    description:
      // biome-ignore lint/suspicious/noTemplateCurlyInString: this is how the rule file spells a variable
      'Where recordings are shipped: "sqlite:path" or "postgres://user@host/database". ${NAME} is an environment variable.',
  },
  app: {
    shape: text(nameFault),
    absent: '',
    description: "The name of this app, which its recordings carry. With a store, the default is the package's name.",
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
  limits: { shape: object(limits), default: {}, description: 'Bounds on what recording may cost.' },
};

const file = object({
  $schema: { shape: text(), absent: '', description: 'Where editors find this schema.' },
  ...general,
  environments: {
    shape: lazy(() => named(overrides({ ...general, limits: { ...general.limits, shape: overrides(limits) } }))),
    absent: undefined,
    description: 'For each value of SEAM_ENV, settings that replace those above. Limits are replaced one by one.',
  },
});

export type Settings = Omit<TypeOf<typeof file>, 'environments'>;

/** Validates every environment, and applies the one that is named. */
export function readSettings(value: unknown, environment: string | undefined, mistakes: Mistake[]): Settings {
  const whole = isRecord(value) && ('environments' in value || 'store' in value) ? { rules: [], ...value } : value;
  const { environments, ...settings } = file.read(whole, [], mistakes);
  const chosen = environment === undefined ? undefined : environments?.get(environment);
  return { ...settings, ...chosen, limits: { ...settings.limits, ...chosen?.limits } };
}

export function jsonSchema(): JsonSchema {
  const { required, ...schema } = file.schema();
  const { rules, environments } = schema.properties as Record<string, JsonSchema>;
  const { properties } = environments.additionalProperties as { properties: Record<string, JsonSchema> };
  // Spelt out twice, a rule would be half of the file.
  properties.rules = { description: rules.description, $ref: '#/properties/rules' };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'seam-agent rule file',
    // VS Code reads these two.
    allowComments: true,
    allowTrailingCommas: true,
    ...schema,
    anyOf: [{ required }, { required: ['environments'] }, { required: ['store'] }],
  };
}
