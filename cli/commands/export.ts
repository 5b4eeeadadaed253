import fs from 'node:fs';
import path from 'node:path';
import { curlCommand } from '../../mock/exchange/curl.js';
import { readTarget } from '../../mock/exchange/send.js';
import { harEntry } from '../../mock/har/export.js';
import { reasonOf } from '../../recording/dump/error.js';
import type { Operands } from '../operands.js';
import { chosenRequests } from '../requests.js';
import type { Selection } from '../selection.js';
import { jsonArrayLines, warn, writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';

interface Options extends Operands, Selection {
  format: 'har' | 'curl';
  out?: string;
  target?: string;
  json: boolean;
}

function* harLines(entries: unknown[]): Generator<string> {
  const { name, version } = JSON.parse(fs.readFileSync(path.join(__dirname, '../../../package.json'), 'utf8'));
  yield `{ "log": { "version": "1.2", "creator": ${JSON.stringify({ name, version })}, "entries":`;
  yield* jsonArrayLines(entries, (entry) => entry);
  yield '} }';
}

function save(file: string, lines: Iterable<string>): void {
  try {
    // As a dump is, since it holds the same data.
    const fd = fs.openSync(file, 'w', 0o600);
    try {
      for (const line of lines) fs.writeFileSync(fd, `${line}\n`);
    } finally {
      fs.closeSync(fd);
    }
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${reasonOf(error)}`);
  }
}

export async function run(options: Options): Promise<number> {
  const { format, out, json } = options;
  if (options.target !== undefined && format !== 'curl') throw new UsageError('--target goes with --format curl');
  const target = options.target === undefined ? undefined : readTarget(options.target, '--target').href;
  const entries: unknown[] = [];
  const commands: { index: number; id: string; command: string }[] = [];
  for await (const stored of await chosenRequests(options)) {
    const { index, summary, exchange } = stored;
    if (format === 'har') entries.push(harEntry(stored));
    else commands.push({ index, id: summary.id, command: curlCommand(exchange.request, target) });
    if (format === 'curl' && exchange.request.cut)
      warn(`the body of request ${index} is not whole: ${exchange.request.cut}`);
  }
  const lines = format === 'har' ? harLines(entries) : commands.map(({ command }) => command);
  const exported = entries.length + commands.length;
  if (out !== undefined) {
    save(out, lines);
    if (json) writeJson({ exported, file: out });
    else writeLines([`Wrote ${count(exported, 'request')} to ${inertLine(out)}.`]);
  } else if (json && format === 'curl') writeJson(commands);
  else writeLines(lines);
  return 0;
}
