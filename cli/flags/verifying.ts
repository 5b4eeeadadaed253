import { isPath } from '../operands.js';
import { UsageError } from '../usage-error.js';
import { ANSWERS, type Definition, SELECTION, TIMEOUT, text, texts, toggle, whole } from './shared.js';

export const OPERANDS = {
  type: 'string',
  array: true,
  describe: 'A dump or a folder of dumps (default: the dump folder), then any numbers or ids',
} as const;

/** `[PATH] [N…]`. A word with `::` is a method. */
export function readWords(words: string[] = [], flags: { id?: string[]; method?: string[] }) {
  const isMethod = (word: string): boolean => word.includes('::');
  const path = words[0] !== undefined && !isMethod(words[0]) && isPath(words[0]) ? words[0] : undefined;
  const rest = words.slice(path === undefined ? 0 : 1);
  const id = [...(flags.id ?? []), ...rest.filter((word) => !isMethod(word))];
  const method = [...(flags.method ?? []), ...rest.filter(isMethod)];
  return { path, id: id.length > 0 ? id : undefined, method: method.length > 0 ? method : undefined };
}

function readSeconds(given: string | undefined): number | undefined {
  const [, amount, unit = 's'] = /^(\d*\.?\d+) ?(ms|s|m)?$/.exec(given ?? '') ?? [];
  if (given !== undefined && !amount) throw new UsageError(`--max-time takes a time such as 30s or 2m, not "${given}"`);
  return amount ? Number(amount) * ({ ms: 1, s: 1000, m: 60_000 }[unit] as number) : undefined;
}

export const verifying: Definition = (line, done) =>
  line
    .command(
      'verify [path..]',
      'Replay the recordings against your source, and report like a test runner',
      (command) =>
        command.positional('path', OPERANDS).options({
          ...SELECTION,
          subject: text('Call this function in place of the recorded one: file::name'),
          'results-only': toggle('Compare only what is returned or thrown'),
          ignore: texts('A path that may differ, such as "**.updatedAt"'),
          compare: text('How to compare: fields, string, or your own function as file::name'),
          answers: ANSWERS,
          accept: toggle('Take the new behaviour as the right one from now on'),
          'fail-fast': { ...toggle('Stop at the first failure'), alias: 'bail' },
          'max-calls': whole('--max-calls', 'a number of recordings', 'Verify at most this many'),
          'max-time': text('Begin no replay after this long, such as 30s'),
          'max-messages': whole(
            '--max-messages',
            'a number of failures',
            'Show at most this many failures (default: 25)',
          ),
          order: {
            ...text('The order of the replays (default: shuffled)'),
            choices: ['shuffled', 'random', 'recorded'],
          },
          seed: whole('--seed', 'a whole number', 'Shuffle as an earlier run did'),
          junit: text('Also write the results to this file, as JUnit XML'),
          watch: toggle('Verify again whenever the code or the recordings change'),
          verbose: toggle('Show every result, and all that the code prints'),
          timeout: TIMEOUT,
        }),
      async (options) => {
        const { order, seed, watch, accept, json, timeout } = options;
        if (order === 'recorded' && seed !== undefined)
          throw new UsageError('give --seed or --order recorded, not both');
        if (watch && accept) throw new UsageError('--watch with --accept would accept every edit: give one of them');
        if (watch && json) throw new UsageError('--watch never ends, so it cannot give one JSON value: use --junit');
        const flags = {
          ...options,
          ...readWords(options.path, options),
          isShuffled: order !== 'recorded',
          maxTimeMs: readSeconds(options.maxTime),
          maxMessages: options.maxMessages ?? 25,
          timeoutMs: timeout === 0 ? Infinity : timeout,
        };
        done(await (await import('../commands/verify.js')).run(flags));
      },
    )
    .command(
      'delete [path..]',
      'Delete recordings, by their numbers or ids or by method',
      (command) =>
        command.positional('path', OPERANDS).options({
          ...SELECTION,
          all: toggle('Every recording'),
          'dry-run': toggle('Only list what would be deleted'),
        }),
      async (options) => {
        const flags = { ...options, ...readWords(options.path, options) };
        const isNarrowed = Object.keys(SELECTION).some((key) => flags[key as keyof typeof SELECTION] !== undefined);
        if (isNarrowed && options.all) throw new UsageError('give --all or say which recordings, not both');
        if (!isNarrowed && !options.all) throw new UsageError('say what to delete: numbers or ids, --method, or --all');
        done(await (await import('../commands/delete.js')).run(flags));
      },
    );
