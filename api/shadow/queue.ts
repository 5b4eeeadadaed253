import path from 'node:path';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { setTimeout } from '../../agent/timers.js';
import { replayEnvironment } from '../../replay/process/environment.js';
import { notReplayed, timedOut } from '../../replay/process/failure.js';
import type { ReplayResult } from '../../replay/result.js';
import type { Job } from './thread.js';

const MOST_WAITING = 1000;
/** For one replay, with the start of the thread, on a busy machine. */
const TIMEOUT_MS = 20_000;
const HEAP_MB = 1024;

interface Thread {
  worker: Worker;
  port: MessagePort;
  answered: Int32Array;
}

/** The first is replaying. */
const waiting: { job: Job; done(result: ReplayResult): void }[] = [];
let thread: Thread | undefined;
let timer: NodeJS.Timeout | undefined;

function start(): Thread {
  const { port1: port, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(path.join(__dirname, 'thread.js'), {
    workerData: { port: port2, answered },
    transferList: [port2],
    env: { ...replayEnvironment(), NODE_OPTIONS: '' },
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
  worker.on('error', (error) => thread?.worker === worker && abandon(notReplayed(String(error)))).unref();
  port.on('message', finish).unref();
  return { worker, port, answered };
}

/** Only this timer keeps the process alive, until the verdicts that are due have come. */
function sendNext(): void {
  if (waiting.length === 0) return;
  thread ??= start();
  thread.port.postMessage(waiting[0].job);
  timer = setTimeout(giveUp, TIMEOUT_MS);
}

function finish(result: ReplayResult): void {
  clearTimeout(timer);
  const first = waiting.shift();
  sendNext();
  first?.done(result);
}

function abandon(result: ReplayResult): void {
  thread?.port.close();
  void thread?.worker.terminate();
  thread = undefined;
  finish(result);
}

function giveUp(): void {
  // The app may have kept its own thread too busy to hear the answer.
  const late = thread && receiveMessageOnPort(thread.port);
  if (late) finish(late.message);
  else abandon(timedOut(TIMEOUT_MS, undefined));
}

/** Gives false where too many are waiting. */
export function replayInThread(job: Job, done: (result: ReplayResult) => void): boolean {
  if (waiting.length >= MOST_WAITING) return false;
  if (waiting.push({ job, done }) === 1) sendNext();
  return true;
}

/** Blocks until every replay has given its result. */
export function waitForReplays(): void {
  while (thread && waiting.length > 0) {
    const seen = Atomics.load(thread.answered, 0);
    const answer = receiveMessageOnPort(thread.port);
    if (answer) finish(answer.message);
    else if (Atomics.wait(thread.answered, 0, seen, TIMEOUT_MS) === 'timed-out') giveUp();
  }
}
