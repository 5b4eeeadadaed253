// Turns what a recording holds in memory into its stored form. Only kept recordings come here.
import { threadId } from 'node:worker_threads';
import type { Event } from '../../../recording/events.js';
import { httpSummary, traceIdOf } from '../../../recording/exchange.js';
import { newId } from '../../../recording/id.js';
import type { Body, FrameRecord, Outcome, Recording, RootCall, Summary } from '../../../recording/recording.js';
import { encodeText } from '../../../recording/values.js';
import type { FinishedCall, Traffic } from '../../target.js';
import type { Failure } from '../failure/index.js';
import { computedMessage } from '../result.js';
import type { Entry, Shadow } from '../state/entry.js';
import type { Log, RawEvent, RawFrame, Snapshot } from '../state/log.js';
import { UNREAD } from '../state/slots.js';
import { describeCause } from './cause.js';
import { Modules } from './modules.js';
import { Things } from './things.js';

/** A recording as it ends, before anything is encoded. */
export interface Take {
  log: Log;
  method: string;
  startedAt: number;
  durationMs: number;
  root: Omit<RootCall, 'target' | 'self' | 'args'> & { target: unknown; self: unknown; args: unknown[] };
  generator?: Entry;
  outcome: Outcome;
  result?: { value: unknown; snapshot: Snapshot | undefined };
  error?: { name: string; message: string };
  finals?: { states: [Entry, Shadow][]; snapshot: Snapshot };
  failure?: Failure;
  cut?: string;
  http?: Traffic;
}

let settings: { zone: string | undefined; timeZone: string; locale: string } | undefined;
const { DateTimeFormat } = Intl;

function localSettings(): { timeZone: string; locale: string } {
  const zone = process.env.TZ;
  if (!settings || settings.zone !== zone) {
    const { timeZone, locale } = new DateTimeFormat().resolvedOptions();
    settings = { zone, timeZone: zone ?? timeZone ?? 'UTC', locale };
  }
  return { timeZone: settings.timeZone, locale: settings.locale };
}

function encodeEvent(raw: RawEvent, things: Things, frames: FrameRecord[]): Event {
  const { snapshot } = raw;
  const encoded: Record<string, unknown> = {};
  for (const field in raw) {
    const held: unknown = raw[field as keyof RawEvent];
    if (field === 'target' || field === 'self' || field === 'key' || field === 'value') {
      if (held !== UNREAD) encoded[field] = things.value(held, snapshot);
    } else if (field === 'args') encoded.args = raw.args?.map((arg) => things.value(arg, snapshot));
    else if (field === 'state') encoded.state = things.state(held as Shadow);
    else if (field === 'at') encoded.at = Math.round((held as number) * 1000) / 1000;
    else if (field !== 'snapshot' && held !== undefined) encoded[field] = held;
  }
  // A read, a write or a conversion has no site of its own.
  if (raw.type === 'call' && raw.line === 0) {
    encoded.name = things.memberName(raw.op === 'await' ? raw.target : raw.self, raw.name);
    encoded.line = frames[raw.frame]?.line ?? 0;
  }
  return encoded as unknown as Event;
}

function encodeFrame({ module, index, parent, event }: RawFrame, modules: Modules): FrameRecord {
  const { names, line, original } = module.manifest.units[index];
  const file = original?.file ?? module.manifest.source.file;
  return { name: names[0] ?? '', module: modules.indexOf(module), file, line: original?.line ?? line, parent, event };
}

export function encode(take: Take, encoded?: Parameters<FinishedCall['encode']>[0]): Recording {
  const { log, root, result, finals, method, startedAt, durationMs, outcome, error, cut, failure } = take;
  const modules = new Modules();
  const things = new Things(log, modules);
  const frames = log.frames.map((frame) => encodeFrame(frame, modules));
  const parts = {
    root: {
      how: root.how,
      target: things.value(root.target),
      self: things.value(root.self),
      args: root.args.map((arg) => things.value(arg)),
      params: root.params,
      made: take.generator?.id,
      awaited: root.awaited,
      followed: root.followed,
      unobserved: root.unobserved,
      uncaught: root.uncaught,
    },
    events: log.events.map((event) => encodeEvent(event, things, frames)),
    result: result && things.value(result.value, result.snapshot),
    finals: (finals?.states ?? []).map(([entry, shadow]): Body['finals'][0] => [
      entry.id,
      things.state(shadow, finals?.snapshot),
    ]),
    ran: [...log.ran.values()].map(({ module, index }): [number, number] => [modules.indexOf(module), index]),
  };
  const caused = failure?.cause && things.value(failure.cause.error);
  const table = things.finish(result?.value);
  for (const [object, form] of encoded ?? []) {
    const thing = table[log.entries.get(object)?.id ?? -1];
    if (thing) thing.encoded = form;
  }
  const exchange = take.http?.exchange();
  const { uses, sources } = modules.finish(things.variablesRead);
  const described = failure?.cause && describeCause(failure.cause, failure.emitter?.object, log, { frames, sources });
  const body: Body = {
    node: process.version,
    ...localSettings(),
    modules: uses,
    things: table,
    frames,
    exchange,
    failedAt: failure?.cause?.event ?? failure?.at,
    cause: described && {
      value: caused ?? null,
      frames: described.frames,
      how: failure?.how,
      emitter: failure?.emitter?.id,
    },
    stacks: log.stacks.map(encodeText),
    livePackages: [...log.tape.host.livePackages],
    ...parts,
  };
  const named = error && { name: error.name, message: error.message || (computedMessage(result?.value) ?? '') };
  const summary: Summary = {
    id: newId(startedAt),
    method,
    startedAt,
    durationMs,
    pid: process.pid,
    threadId,
    outcome,
    error: named,
    cut,
    http: exchange && { ...httpSummary(exchange), codeless: frames.length === 0 || undefined },
  };
  if (failure) Object.assign(summary, { failed: true, cause: described?.cause });
  if (exchange) summary.traceId = traceIdOf(exchange);
  return { summary, body, sources };
}
