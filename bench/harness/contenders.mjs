// What runs the service. `check` counts the requests that a contender kept, and names what it failed to do.
import fs from 'node:fs';
import path from 'node:path';
import { AGENT, checkRecordings, ruleFiles, WINDOW, windowRule } from './agent.mjs';
import { benchFolder } from './app.mjs';

const inBench = (name) => path.join(benchFolder, name);

function agent(title, ruleFile, check, target) {
  return { title, args: AGENT, files: { 'seam.config.json': ruleFile }, output: '.seam', check, target };
}

function peer({ count, ...contender }) {
  function check(app) {
    const kept = count(app.filesIn(contender.output));
    return { kept, problems: kept === 0 ? ['kept no request'] : [] };
  }
  return { ...contender, isPeer: true, check };
}

const holding = (text) => (files) => files.filter((file) => fs.readFileSync(file).includes(text)).length;

function occurrences(file, text) {
  const bytes = fs.readFileSync(file);
  let count = 0;
  for (let at = bytes.indexOf(text); at !== -1; at = bytes.indexOf(text, at + 1)) count++;
  return count;
}

export const contenders = {
  bare: { title: 'bare', args: [] },
  idle: agent('seam-agent, not recording', ruleFiles.idle, (app) => checkRecordings(app, 1), { must: 0.97, aim: 0.99 }),
  window: {
    ...agent('seam-agent, window', ruleFiles.window, (app) => checkRecordings(app, WINDOW), { must: 0.8, aim: 0.95 }),
    isWindow: true,
  },
  disk: agent('seam-agent, all to disk', ruleFiles.disk, (app, answered) => checkRecordings(app, answered, Infinity), {
    must: 0.6,
    aim: 0.8,
    aheadOfPeers: true,
  }),
  route: {
    ...agent(
      'seam-agent, window on the route',
      { rules: [{ ...windowRule, method: undefined, route: 'POST /orders' }] },
      (app) => checkRecordings(app, WINDOW),
    ),
    isWindow: true,
  },
  otel: peer({
    title: 'OpenTelemetry',
    args: ['--require', inBench('peers/opentelemetry.cjs')],
    env: { OTEL_METRICS_EXPORTER: 'none', OTEL_LOGS_EXPORTER: 'none' },
    output: 'traces',
    // In OTLP, kind 2 is a server's span, of which a request has one.
    count: (files) => files.reduce((sum, file) => sum + occurrences(file, '"kind":2'), 0),
  }),
  appmap: peer({
    title: 'appmap-node',
    // Given a CommonJS script, this command runs it in its own process.
    args: [inBench('node_modules/appmap-node/bin/appmap-node.js')],
    files: { 'appmap.yml': 'name: app\nlanguage: javascript\nappmap_dir: appmaps\npackages:\n  - path: src\n' },
    output: 'appmaps/requests',
    count: (files) => files.filter((file) => file.endsWith('.appmap.json')).length,
  }),
  tusk: peer({
    title: 'Tusk Drift',
    args: ['--require', inBench('peers/tusk.cjs')],
    env: { TUSK_DRIFT_MODE: 'RECORD' },
    files: { '.tusk/config.yaml': 'service:\n  name: app\nrecording:\n  sampling_rate: 1\n  export_spans: false\n' },
    output: '.tusk/traces',
    count: holding('"isRootSpan":true'),
  }),
  control: { title: 'bare again', args: [], onRequest: true },
};
