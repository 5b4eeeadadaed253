// The process in which recordings replay, one at a time. The engine replaces globals while it runs,
// so everything that is used here is imported or taken beforehand.
import { Buffer } from 'node:buffer';
import fs from 'node:fs';
import inspector from 'node:inspector';
import path from 'node:path';
import process from 'node:process';
import { Worker } from 'node:worker_threads';
import { DumpError } from '../../recording/dump/error.js';
import type { Place } from '../../recording/dump/format.js';
import { DumpReader } from '../../recording/dump/reader.js';
import { Debuggee } from '../debugger/debuggee.js';
import { beginBatch, type ReplayHooks, replay } from '../engine/index.js';
import { findCause, type Moment, pauseAtCause } from '../engine/looking/cause.js';
import type { Print, ReplayRequest, ReplayResult } from '../result.js';
import { watchEdits } from './edits.js';
import { Meter } from './meter.js';
import { type Order, type Position, REPORT_FD, type Report } from './protocol.js';

const { stringify } = JSON;
const { writeSync } = fs;
const MAX_PRINTS = 100_000;
const MAX_PRINTED_CHARACTERS = 16 * 2 ** 20;

const isDebugged = process.argv.includes('--debugged');
const debuggee = isDebugged ? new Debuggee() : undefined;
const meter = new Meter();
let reader = new DumpReader(new Map());
let resumeCall: (() => void) | undefined;
let lastOrder: Promise<void> = Promise.resolve();

function report(message: Report): void {
  const bytes = Buffer.from(`${stringify(message)}\n`);
  for (let done = 0; done < bytes.length; ) done += writeSync(REPORT_FD, bytes, done);
}

function beforeCall(position: Position): Promise<void> {
  return new Promise((resolve) => {
    resumeCall = resolve;
    report({ type: 'before-call', position });
  });
}

async function run(place: Place, request: ReplayRequest, cause?: 'find' | Moment): Promise<ReplayResult> {
  let prints = 0;
  let characters = 0;
  let cut = false;
  const print: Print = (stream, text) => {
    cut ||= prints++ >= MAX_PRINTS || characters >= MAX_PRINTED_CHARACTERS;
    characters += text.length;
    if (!cut) report({ type: 'print', stream, text });
  };
  const begin: ReplayHooks['begin'] = (session) => {
    const reportEdits = watchEdits(session, (edits) => report({ type: 'edited', edits }));
    session.preparing = (work) => {
      try {
        return meter.aside(work);
      } finally {
        reportEdits();
      }
    };
    reportEdits();
    debuggee?.begin(session);
    const found = cause === 'find' ? findCause(session) : undefined;
    const unwatch =
      typeof cause === 'object' ? pauseAtCause(session, cause, () => debuggee?.pauseAtCause()) : undefined;
    meter.start();
    return (run) => {
      unwatch?.();
      const arising = found?.(run);
      if (arising) report({ type: 'arising', arising });
    };
  };
  const result = await replay(reader.read(place), request, { print, begin, ...(request.debug && { beforeCall }) });
  meter.reset();
  debuggee?.end();
  return cut ? { ...result, notes: [...result.notes, 'The code printed more than is shown.'] } : result;
}

async function obey(order: Order): Promise<void> {
  try {
    if (order.type === 'sources') {
      reader = new DumpReader(new Map(order.sources));
      beginBatch();
    }
    if (order.type !== 'replay') return;
    for (const place of order.places) report({ type: 'result', result: await run(place, order.request, order.cause) });
  } catch (error) {
    const detail = error instanceof Error ? error.stack : String(error);
    report({ type: 'failed', message: error instanceof DumpError ? error.message : `seam-agent failed: ${detail}` });
    // The engine may have left the globals replaced. The parent starts another process.
    await new Promise(() => {});
  }
}

// Without NODE_OPTIONS, the user's preloads do not run a second time in the thread.
new Worker(path.join(__dirname, 'lifeline.js'), { execArgv: [], env: {}, workerData: meter.memory }).unref();
if (isDebugged && !inspector.url()) inspector.open(0, '127.0.0.1');

process.on('message', (order: Order) => {
  if (order.type === 'call') resumeCall?.();
  else lastOrder = lastOrder.then(() => obey(order));
});
report({ type: 'ready', inspector: inspector.url() });
