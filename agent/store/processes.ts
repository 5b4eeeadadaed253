// Starts the shipping thread and the courier. Neither keeps the app alive, writes to its streams or is recorded.
import path from 'node:path';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import type { AgentStatus } from '../control/status.js';
import { OWN_WORKER } from '../ending/workers.js';
import type { Gate } from './gate.js';
import { type CourierJob, JOB_VARIABLE, type Job } from './protocol.js';
import type { ThreadData } from './thread-entry.js';

function plainEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '', NODE_NO_WARNINGS: '1', SEAM_DISABLE: '1' };
}

/** The port is read by polling: a listener on it would count among the app's handles. */
export function startThread(job: Job, status: AgentStatus, gate: Gate, onError: (error: unknown) => void): MessagePort {
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(path.join(__dirname, 'thread-entry.js'), {
    name: 'seam-agent',
    workerData: { job, status, gate: gate.state, port: port2 } satisfies ThreadData,
    transferList: [port2],
    execArgv: [],
    env: plainEnvironment(),
    stdout: true,
    stderr: true,
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
  });
  Object.assign(worker, { [OWN_WORKER]: true });
  worker.on('error', onError).unref();
  return port1;
}

export function startCourier(job: CourierJob): void {
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  const env = { ...plainEnvironment(), ELECTRON_RUN_AS_NODE: '1', [JOB_VARIABLE]: JSON.stringify(job) };
  spawn(process.execPath, [path.join(__dirname, 'courier.js')], {
    env,
    detached: true,
    stdio: 'ignore',
    windowsHide: true,
  })
    .on('error', () => {})
    .unref();
}
