import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { benchFolder } from './app.mjs';
import { contenders } from './contenders.mjs';

export const PARTS = ['throughput', 'cpu', 'start-up', 'memory', 'list', 'verify', 'scale', 'mock'];
export const WORKLOADS = ['parser', 'numeric', 'objects', 'async'];
export const START_UP_APPS = ['service-cjs', 'service-esm', 'files-cjs', 'files-esm'];
const CONTENDERS = Object.keys(contenders);

export const USAGE = `Usage: npm run bench -- [flags]

  --only LIST        parts: ${PARTS.join(', ')}; and only if named, store (needs PostgreSQL at PG_URL)
  --contenders LIST  for throughput, beside bare: ${CONTENDERS.slice(1).join(', ')}
  --workloads LIST   for cpu: ${WORKLOADS.join(', ')}
  --apps LIST        for start-up: ${START_UP_APPS.join(', ')}
  --rounds N         interleaved rounds
  --duration S       seconds measured in a round of throughput or cpu
  --warm-up S        seconds before that
  --calls N          for memory (1000000)
  --time-limit S     seconds after which memory stops short of that (300)
  --recordings N     for list (100000); scale starts from a 400th of it, and store lists ten times it
  --files N          own files of the large app in start-up (1000)
  --node PATH        the Node binary to measure (this one)
  --agent FOLDER     the built seam-agent to measure (this checkout)
  --json FILE        also write the tables and every sample as JSON
  --profile NAME     only profile the server under one contender, into bench/NAME.cpuprofile
`;

const FLAGS = [...USAGE.matchAll(/^ {2}--([\w-]+)/gm)].map((match) => match[1]);

export function parseOptions(args) {
  const flags = Object.fromEntries(FLAGS.map((flag) => [flag, { type: 'string' }]));
  const { values } = parseArgs({ args, options: { ...flags, help: { type: 'boolean', short: 'h' } } });

  function names(flag, known, fallback = known) {
    const chosen = values[flag]?.split(',') ?? fallback;
    const unknown = chosen.find((name) => !known.includes(name));
    if (unknown !== undefined) throw new Error(`--${flag} takes ${known.join(', ')}, not "${unknown}"`);
    return known.filter((name) => chosen.includes(name));
  }

  function number(flag, least, most, isWhole = true) {
    if (values[flag] === undefined) return undefined;
    const value = Number(values[flag]);
    if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;
    throw new Error(
      `--${flag} takes a ${isWhole ? 'whole ' : ''}number from ${least} to ${most}, not "${values[flag]}"`,
    );
  }

  const agent = path.resolve(values.agent ?? path.join(benchFolder, '..'));
  if (!values.help && !fs.existsSync(path.join(agent, 'dist'))) throw new Error(`${agent} holds no built seam-agent`);
  const usual = CONTENDERS.filter((name) => !contenders[name].onRequest);
  const [profile] = names('profile', CONTENDERS, []);
  return {
    help: values.help,
    parts: profile ? ['profile'] : names('only', [...PARTS, 'store'], PARTS),
    profile,
    contenders: [...new Set(['bare', ...names('contenders', CONTENDERS, usual)])],
    workloads: names('workloads', WORKLOADS),
    apps: names('apps', START_UP_APPS),
    rounds: number('rounds', 1, 1000),
    duration: number('duration', 0.01, 300, false),
    warmUp: number('warm-up', 0, 300, false),
    calls: number('calls', 100, 1e8) ?? 1_000_000,
    timeLimit: number('time-limit', 0.1, 1000, false) ?? 300,
    recordings: number('recordings', 10, 1e7) ?? 100_000,
    files: number('files', 1, 20_000) ?? 1000,
    node: values.node ? path.resolve(values.node) : process.execPath,
    agent,
    json: values.json,
  };
}
