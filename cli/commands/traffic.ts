import { type Headers, isValidHeader } from '../../mock/exchange/headers.js';
import { readTarget } from '../../mock/exchange/send.js';
import { projectAt } from '../../mock/project.js';
import { runTraffic, type TrafficResult } from '../../mock/traffic/run.js';
import type { Operands } from '../operands.js';
import { chosenRequests } from '../requests.js';
import type { Selection } from '../selection.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { UsageError } from '../usage-error.js';
import { trafficLines, trafficTotals } from '../views/traffic.js';

interface Options extends Operands, Selection {
  target?: string;
  qps?: string;
  concurrency?: number;
  header?: string[];
  ignore?: string[];
  ignoreHeader?: string[];
  timeout?: number;
  insecure: boolean;
  json: boolean;
}

const MOST_QPS = 1000;
const MOST_AT_ONCE = 256;

function readHeader(given: string): Headers[number] {
  const [, name = '', value = ''] = /^\s*([^:=\s]+)\s*[:=](.*)$/s.exec(given) ?? [];
  const header: Headers[number] = [name, Buffer.from(value.trim()).toString('latin1')];
  // The value may be a secret, so the message leaves it out.
  if (!isValidHeader(header)) throw new UsageError('--header takes "Name: value", on one line');
  return header;
}

export async function run(options: Options): Promise<number> {
  const { qps = '10', concurrency = 1, ignore = [], ignoreHeader = [], json } = options;
  if (options.target === undefined)
    throw new UsageError('traffic needs --target URL: it never sends requests to where they were recorded unasked');
  if (!(Number(qps) > 0 && Number(qps) <= MOST_QPS))
    throw new UsageError(`--qps takes a number above 0 and up to ${MOST_QPS}, not "${qps}"`);
  if (concurrency < 1 || concurrency > MOST_AT_ONCE) throw new UsageError(`--concurrency takes 1 to ${MOST_AT_ONCE}`);
  const { finder, recordingBytes } = projectAt(process.cwd());
  const settings = {
    target: readTarget(options.target, '--target'),
    headers: options.header?.map(readHeader),
    ignore: [
      ...ignore,
      ...ignoreHeader.flatMap((names) => names.split(',').map((name) => `headers.${name.trim()}`)),
    ].flatMap((paths) => paths.split(/\s*,\s*(?![^[]*\])/)),
    qps: Number(qps),
    concurrency,
    timeoutMs: options.timeout,
    insecure: options.insecure,
    maxBytes: recordingBytes,
    finder,
  };
  const results: TrafficResult[] = [];
  for await (const result of runTraffic(await chosenRequests(options), settings)) {
    results.push(result);
    if (!json) writeLines(trafficLines(result));
  }
  const passed = results.filter(({ status }) => status === 'same').length;
  if (json) writeJson({ passed, failed: results.length - passed, results });
  else writeLines(['', trafficTotals(results)]);
  return passed === results.length ? 0 : 1;
}
