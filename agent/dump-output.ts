import { Pruner } from '../recording/dump/pruner.js';
import { DEFAULT_DUMP_BYTES, DumpWriter, TooLargeError } from '../recording/dump/writer.js';
import type { Recording } from '../recording/recording.js';
import type { RuleFile } from './config/rule-file.js';
import { hostName } from './host.js';
import { type Log, reasonOf } from './log.js';
import type { Masking } from './masking.js';
import { RECORD_BYTES } from './rules/storm.js';
import type { Tally } from './rules/tally.js';
import type { FinishedCall } from './target.js';
import { now } from './timers.js';

export interface Kept {
  call: Pick<FinishedCall, 'bytes' | 'encode'>;
  tally: Tally;
}

export interface Written {
  recordings: number;
  dumps: string[];
}

type Ready = { recording: Recording; tally: Tally };

/** A dump is this share of limits.diskBytes at most, so that pruning takes a little at a time. */
const DUMP_SHARE = 1 / 16;
/** Bounds the encoded copies that exist at once. */
const BATCH_BYTES = 2 ** 20;
/** After this many lines about new dumps, the log gets one a minute. */
const FREE_LINES = 10;
const LINE_EVERY_MS = 60_000;

/** Encodes, masks and writes kept calls, for one dump folder and its limit. What fails is counted and warned of. */
export class DumpOutput {
  readonly folder: string;
  readonly diskBytes: number;
  readonly #madeFor: RuleFile['settings'];
  readonly #app: string;
  /** The name of the store that the dumps wait for. */
  readonly #store: string | undefined;
  readonly #environment: string | undefined;
  readonly #host = hostName();
  readonly #masking: Masking;
  readonly #log: Log;
  readonly #writer: DumpWriter;
  readonly #pruner: Pruner;
  readonly #batchBytes: number;
  #lastPlace: string | undefined;
  #lines = 0;
  #lastLineAt = 0;

  constructor(ruleFile: RuleFile, masking: Masking, log: Log) {
    const { dumpFolder, settings, environment } = ruleFile;
    const bound = settings.store
      ? (require('./store/destination.js') as typeof import('./store/destination.js')).destinationOf(ruleFile)
      : undefined;
    this.#madeFor = settings;
    this.#store = bound?.name;
    this.folder = dumpFolder;
    this.diskBytes = settings.limits.diskBytes;
    this.#app = bound?.app ?? settings.app;
    this.#environment = environment;
    this.#masking = masking;
    this.#log = log;
    const dumpBytes = Math.min(DEFAULT_DUMP_BYTES, this.diskBytes * DUMP_SHARE);
    this.#batchBytes = Math.min(BATCH_BYTES, dumpBytes / 2);
    this.#writer = new DumpWriter(dumpFolder, dumpBytes, this.diskBytes, bound?.suffix);
    this.#pruner = new Pruner(dumpFolder, this.diskBytes);
  }

  suits({ dumpFolder, settings }: RuleFile): boolean {
    const isSameStore = settings.app === this.#madeFor.app && settings.store === this.#madeFor.store;
    return dumpFolder === this.folder && settings.limits.diskBytes === this.diskBytes && isSameStore;
  }

  write(calls: Kept[]): Written {
    const written: Written = { recordings: 0, dumps: [] };
    for (let next = 0; next < calls.length; ) {
      const batch: Ready[] = [];
      for (let bytes = 0; next < calls.length && bytes < this.#batchBytes; next++) {
        const { call, tally } = calls[next];
        const recording = this.#prepare(call);
        if (recording) batch.push({ recording, tally });
        else tally.add('failure');
        bytes += call.bytes + RECORD_BYTES;
      }
      if (batch.length > 0) this.#save(batch, written);
    }
    return written;
  }

  #prepare(call: Kept['call']): Recording | undefined {
    let recording: Recording;
    try {
      recording = call.encode();
    } catch (error) {
      this.#log.warn(
        `a recording was dropped, because it could not be encoded: ${this.#masking.maskText(reasonOf(error))}`,
      );
      return undefined;
    }
    try {
      const masked = this.#masking.mask(recording);
      if (this.#environment !== undefined) masked.summary.environment = this.#environment;
      if (this.#app) masked.summary.app = this.#app;
      masked.summary.host = this.#host;
      return masked;
    } catch (error) {
      // The error's message may quote the very secret.
      const kind = error instanceof Error ? error.name : typeof error;
      this.#log.warn(
        `a recording of ${recording.summary.method} was dropped, because it could not be masked (${kind})`,
      );
      return undefined;
    }
  }

  #save(batch: Ready[], written: Written): void {
    let dump: string;
    try {
      dump = this.#writer.write(batch.map(({ recording }) => recording));
    } catch (error) {
      // Unless the disk is at fault, one recording is, and the others can be saved.
      if (batch.length > 1 && !isSystemError(error)) for (const one of batch) this.#save([one], written);
      else this.#lose(batch, error);
      return;
    }
    for (const { tally } of batch) tally.add('kept');
    written.recordings += batch.length;
    // A dump that waits for a store is gone in a moment.
    const place = this.#store ?? dump;
    if (written.dumps.at(-1) !== place) written.dumps.push(place);
    if (place !== this.#lastPlace && (this.#lines++ < FREE_LINES || now() - this.#lastLineAt > LINE_EVERY_MS)) {
      this.#lastLineAt = now();
      this.#log.info(`recorded ${batch[0].recording.summary.method} ${this.#store ? 'for' : 'in'} ${place}`);
    }
    this.#lastPlace = place;
    try {
      if (this.#pruner.prune(this.#writer.bytesWritten, dump) === 0) return;
      const unshipped = this.#store ? ', shipped or not' : '';
      this.#log.warn(
        `the dumps have reached limits.diskBytes (${this.diskBytes}), so the oldest are being deleted${unshipped}`,
      );
    } catch (error) {
      this.#log.warn(`cannot delete old dumps, so they exceed limits.diskBytes: ${withoutPath(error)}`);
    }
  }

  #lose(batch: Ready[], error: unknown): void {
    const isTooLarge = error instanceof TooLargeError;
    for (const { tally } of batch) tally.add(isTooLarge ? 'diskBytes' : 'failure');
    const { method } = batch[0].recording.summary;
    this.#log.warn(
      isTooLarge
        ? `a recording of ${method} was dropped: with its source, it is larger than limits.diskBytes (${this.diskBytes})`
        : `cannot write to ${this.folder}, so recordings are lost: ${withoutPath(error)}`,
    );
  }
}

function isSystemError(error: unknown): boolean {
  return error instanceof Error && 'syscall' in error;
}

/** Each failure names another file, so the log would not see that it is the same warning. */
function withoutPath(error: unknown): string {
  return isSystemError(error) ? reasonOf(error).replace(/, \w+( '.*)?$/s, '') : reasonOf(error);
}
