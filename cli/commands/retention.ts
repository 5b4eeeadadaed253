import { isAddress } from '../../recording/store/address.js';
import { formatAge, parseAge } from '../../recording/store/age.js';
import type { Retention } from '../../recording/store/database.js';
import { openDatabase } from '../recordings.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';

const OFF = /^(off|none|forever)$/;
const LONGEST_MS = 100 * 365 * 86_400_000;

function readAge(age: string): number | undefined {
  if (OFF.test(age)) return undefined;
  const ms = Math.round(parseAge(age) ?? 0);
  if (ms < 1000 || ms > LONGEST_MS)
    throw new UsageError(`retention takes an age such as 12h or 30d, or off, not "${age}"`);
  return ms;
}

function lineOf({ app, ms }: Retention, _: number, all: Retention[]): string {
  const whose = app !== '*' ? `Recordings of ${app}` : all.length > 1 ? 'Recordings of other apps' : 'Recordings';
  return `${whose} are kept for ${formatAge(ms)}.`;
}

export async function run(options: { path?: string; age?: string; app?: string; json: boolean }): Promise<number> {
  const isAgeFirst = options.path !== undefined && !isAddress(options.path) && !/[\\/]|\.[a-z]/i.test(options.path);
  const [path, age] = isAgeFirst ? [options.age, options.path] : [options.path, options.age];
  const ms = age === undefined ? undefined : readAge(age);
  const { store } = await openDatabase('retention', path, age !== undefined);
  const { address, fleet } = store;
  let deleted = 0;
  if (age !== undefined) {
    if (address.kind === 'postgres' && address.narrowing.environment !== undefined) {
      throw new UsageError('retention is set for an app, in all of its environments: take environment out of the URL');
    }
    await fleet.retain(options.app ?? (address.kind === 'postgres' ? address.narrowing.app : undefined) ?? '*', ms);
    for (let some = await fleet.expire(); some > 0; some = await fleet.expire()) deleted += some;
  }
  const retention = await fleet.retention();
  if (options.json) writeJson({ retention, deleted });
  else {
    const lines = retention.length > 0 ? retention.map(lineOf) : ['Recordings are kept whatever their age.'];
    writeLines(
      [...lines, ...(ms === undefined ? [] : [`Deleted ${count(deleted, 'older recording')}.`])].map(inertLine),
    );
  }
  return 0;
}
