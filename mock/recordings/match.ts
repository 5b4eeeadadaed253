// Chooses the recording that answers a request.
import { headerPairs } from '../../recording/exchange.js';
import type { Call } from '../request/call.js';
import { type Fields, fieldsOf, pathIn, shapeOf } from './fields.js';
import type { Candidate, Signature } from './library.js';

export interface Match {
  candidate: Candidate;
  /** `masked` is exact but for secrets, each of which has the shape of its stand-in. */
  how: 'exact' | 'masked' | 'nearest';
  /** The fields that differ, such as `query.page`. */
  differs: string[];
}

/** Each that is looked at is read once. */
const MOST_OF_THE_PATH = 5000;
const MOST_OF_OTHER_PATHS = 200;

function compare(asked: Fields, { fields, secrets }: Signature): Omit<Match, 'candidate'> {
  const differs: string[] = [];
  let isMasked = false;
  for (const name of new Set([...asked.keys(), ...fields.keys()])) {
    const [given, stored] = [asked.get(name), fields.get(name)];
    if (given?.value === stored?.value) continue;
    if (secrets.has(name) && given?.shape === stored?.shape) isMasked = true;
    else differs.push(name);
  }
  return { how: differs.length > 0 ? 'nearest' : isMasked ? 'masked' : 'exact', differs };
}

function likeliest(candidates: Candidate[], url: string): Candidate[] {
  const path = pathIn(url);
  const shape = shapeOf(path);
  const kindOf = (each: Candidate): number =>
    each.path === path ? Number(each.entry.summary.http?.url !== url) : shapeOf(each.path) === shape ? 2 : 3;
  const kinds: Candidate[][] = [[], [], [], []];
  for (const each of candidates) kinds[kindOf(each)].push(each);
  return kinds.flatMap((list, kind) => list.slice(0, kind < 2 ? MOST_OF_THE_PATH : MOST_OF_OTHER_PATHS));
}

const isBefore = (a: number[], b: number[]): boolean => (a.map((each, i) => each - b[i]).find(Boolean) ?? 0) < 0;

/** Among equals, the newest wins. */
export async function bestMatch(call: Call, candidates: Candidate[]): Promise<Match | undefined> {
  const { url, headers } = call.request;
  const asked = await fieldsOf({ url, headers: headerPairs(call.req.rawHeaders), body: await call.bytes() });
  let best: (Match & { rank: number[] }) | undefined;
  for (const candidate of likeliest(candidates, url)) {
    const signature = await candidate.library.signature(candidate.entry);
    if (!signature || (signature.range !== undefined && signature.range !== headers.range)) continue;
    const { how, differs } = compare(asked, signature);
    const { http, startedAt } = candidate.entry.summary;
    const rank = [
      differs.includes('path'),
      call.origin !== undefined && call.origin.host !== signature.host,
      differs.length,
      how === 'masked',
      // A failure was the answer to that very request, and says little of a similar one.
      how === 'nearest' && Number(http?.status) >= 400,
      signature.accept !== headers.accept,
      -startedAt,
    ].map(Number);
    if (!best || isBefore(rank, best.rank)) best = { candidate, how, differs, rank };
  }
  return best;
}
