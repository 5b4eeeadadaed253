// Sends recorded requests to a running build, and judges its responses.
import type { Masker } from '../../recording/mask/index.js';
import { MockError } from '../error.js';
import { type Comparison, compareResponses } from '../exchange/compare.js';
import { type SendOptions, sendRequest } from '../exchange/send.js';
import { remasked, type Stored } from '../exchange/stored.js';
import { Pace } from './pace.js';

export interface TrafficOptions extends SendOptions {
  target: URL;
  qps: number;
  concurrency: number;
  ignore: string[];
  finder: Masker;
}

export interface TrafficResult extends Comparison {
  index: number;
  id: string;
  method: string;
  url: string;
  /** `failed`: no whole response came. `incomplete`: the recording lacks what it takes to send or to judge it. */
  status: 'same' | 'different' | 'incomplete' | 'failed';
  /** The status code that the target gave. */
  responseStatus?: number;
  durationMs?: number;
  reason?: string;
  note?: string;
}

function maskingNote(
  { exchange, masked }: Stored,
  twin: Stored['exchange'],
  { headers = [] }: SendOptions,
): string | undefined {
  const [request, other] = [exchange.request, twin.request];
  const overridden = new Set(headers.map(([name]) => name.toLowerCase()));
  const names = request.headers
    .filter(([, value], i) => value !== other.headers[i][1])
    .map(([name]) => name.toLowerCase());
  const stale = [...new Set(names)].filter((name) => !overridden.has(name));
  const places = stale.map((name) => `the ${name} header`);
  if (request.url !== other.url) places.push('the URL');
  if (Buffer.compare(request.body, other.body) !== 0) places.push('the body');
  if (!masked || places.length === 0) return undefined;
  const mend =
    stale.length > 0 ? `Give the real value with --header "${stale[0]}: …"` : 'Set "redact": false, and record again';
  return `Masking may be why this response differs: the request had stand-ins for secrets in ${places.join(', ')}. ${mend}.`;
}

export async function resend(
  stored: Stored,
  options: Omit<TrafficOptions, 'qps' | 'concurrency'>,
): Promise<TrafficResult> {
  const { index, summary, exchange } = stored;
  const { request, response } = exchange;
  const base = { index, id: summary.id, method: request.method, url: request.url };
  const nothing = { differences: [], masked: [] };
  if (request.cut !== undefined)
    return {
      ...base,
      status: 'incomplete',
      ...nothing,
      reason: `it was not sent, as its body is not whole: ${request.cut}`,
    };
  const start = performance.now();
  const actual = await sendRequest(request, options.target, options).catch((error) => {
    if (error instanceof MockError) return error;
    throw error;
  });
  if (actual instanceof MockError) return { ...base, status: 'failed', ...nothing, reason: actual.message };
  const got = { responseStatus: actual.response.status, durationMs: performance.now() - start };
  if (!response) return { ...base, status: 'incomplete', ...got, ...nothing, reason: 'the recording has no response' };
  if (actual.response.cut !== undefined && response.cut === undefined)
    return {
      ...base,
      status: 'failed',
      ...got,
      ...nothing,
      reason: `the response is not whole: ${actual.response.cut}`,
    };
  const twin = remasked(stored, options.finder);
  const comparison = compareResponses(exchange, actual, { ignore: options.ignore, twin });
  if (comparison.differences.length > 0)
    return { ...base, status: 'different', ...got, ...comparison, note: maskingNote(stored, twin, options) };
  const reason = response.cut && `the bodies were not compared, as the recorded one is not whole: ${response.cut}`;
  return { ...base, status: reason ? 'incomplete' : 'same', ...got, ...comparison, reason };
}

/** Gives the results in the order of the recordings. */
export async function* runTraffic(all: AsyncIterable<Stored>, options: TrafficOptions): AsyncGenerator<TrafficResult> {
  const pace = new Pace(options.qps);
  const underWay: Promise<TrafficResult>[] = [];
  for await (const stored of all) {
    await pace.next();
    underWay.push(resend(stored, options));
    if (underWay.length >= options.concurrency) yield await (underWay.shift() as Promise<TrafficResult>);
  }
  for (const result of underWay) yield await result;
}
