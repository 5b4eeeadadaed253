import fs from 'node:fs';
import {
  DUMP_HEADER_BYTES,
  decodeDumpHeader,
  decodeRecordHeader,
  encodeDumpHeader,
  isAbsurd,
  MARKER,
  type Place,
  RECORD_HEADER_BYTES,
  type RecordHeader,
  VERSION,
} from './format.js';
import { unpack } from './msgpack.js';
import { FileWindow } from './window.js';

/** Is given each intact record, and answers false if its label makes no sense. */
export type Visit = (kind: number, label: unknown, place: Place) => boolean;

interface Fault {
  kind: 'damaged' | 'absurd' | 'truncated';
  start: number;
  end: number;
}

const FAULTS_NAMED = 3;

function headerAt(window: FileWindow, offset: number): RecordHeader | undefined {
  const at = window.reach(offset, RECORD_HEADER_BYTES);
  return decodeRecordHeader(window.bytes, at);
}

function nextRecord(window: FileWindow, from: number): number {
  let offset = window.find(MARKER, from);
  while (offset < window.size && !headerAt(window, offset)) offset = window.find(MARKER, offset + 1);
  return offset;
}

function visitRecord(window: FileWindow, header: RecordHeader, place: Place, visit: Visit): boolean {
  const start = place.offset + RECORD_HEADER_BYTES;
  if (window.checksum(start, place.bytes - RECORD_HEADER_BYTES) !== header.checksum) return false;
  const at = window.reach(start, header.labelBytes);
  let label: unknown;
  try {
    label = unpack(window.bytes, at, at + header.labelBytes, header.escaped);
  } catch {
    return false;
  }
  return visit(header.kind, label, place);
}

function scanRecords(dump: string, window: FileWindow, from: number, visit: Visit): Fault[] {
  const faults: Fault[] = [];
  for (let start = from; start < window.size; ) {
    const header = headerAt(window, start);
    const bytes = RECORD_HEADER_BYTES + (header ? header.labelBytes + header.contentBytes : 0);
    const absurd = header !== undefined && isAbsurd(header.labelBytes, header.contentBytes);
    const fits = start + bytes <= window.size;
    const plausible = header !== undefined && fits && !absurd;
    if (plausible && visitRecord(window, header, { dump, offset: start, bytes }, visit)) {
      start += bytes;
      continue;
    }
    // Where bytes were lost or added, the claimed size leads into the middle of a later record.
    const sizeHolds = plausible && headerAt(window, start + bytes) !== undefined;
    const end = sizeHolds ? start + bytes : nextRecord(window, start + 1);
    faults.push({ kind: absurd ? 'absurd' : !fits && end === window.size ? 'truncated' : 'damaged', start, end });
    start = end;
  }
  return faults;
}

/**
 * A writer appends with one system call, so a dump that it is writing ends early for a moment only.
 * Watching the size also works where the writer's pid means nothing, as in another container.
 */
function isBeingWritten(fd: number, size: number): boolean {
  const pause = new Int32Array(new SharedArrayBuffer(4));
  for (let tries = 0; tries < 25; tries++) {
    const now = fs.fstatSync(fd);
    if (now.size !== size) return true;
    if (Math.abs(Date.now() - now.mtimeMs) > 2000) return false;
    Atomics.wait(pause, 0, 0, 10);
  }
  return false;
}

function describeFault({ kind, start, end }: Fault): string {
  if (kind === 'truncated') return `is truncated: the record at byte ${start} is incomplete`;
  if (kind === 'absurd') return `is damaged: the record at byte ${start} claims an impossible size`;
  return `is damaged: bytes ${start} to ${end} hold no intact record`;
}

function scanFile(dump: string, fd: number, visit: Visit): string[] {
  const window = new FileWindow(fd, fs.fstatSync(fd).size);
  window.reach(0, DUMP_HEADER_BYTES);
  if (window.size < DUMP_HEADER_BYTES && window.bytes.equals(encodeDumpHeader().subarray(0, window.size))) {
    if (isBeingWritten(fd, window.size)) return [];
    return [window.size === 0 ? 'is empty' : 'is truncated: its header is incomplete'];
  }
  const version = decodeDumpHeader(window.bytes);
  // Each record carries the version too, so a header that is damaged hides nothing.
  const first = version === VERSION ? DUMP_HEADER_BYTES : nextRecord(window, 0);
  const faults = scanRecords(dump, window, first, visit);
  if (version !== undefined && version > VERSION) {
    return [`is in the newer format ${version}, and this seam-agent reads format ${VERSION}: upgrade seam-agent`];
  }
  if (version === undefined && first === window.size) return ['is not a seam-agent dump'];
  if (version !== VERSION) faults.unshift({ kind: 'damaged', start: 0, end: first });
  if (faults.at(-1)?.kind === 'truncated' && isBeingWritten(fd, window.size)) faults.pop();
  const named = faults.slice(0, FAULTS_NAMED).map(describeFault);
  return faults.length > FAULTS_NAMED ? [...named, `is damaged in more places: ${faults.length} in all`] : named;
}

/** Visits every intact record of a dump and decodes no content. Gives what is wrong, as `is empty`. */
export function scanDump(dump: string, visit: Visit): string[] {
  // Opening a named pipe would wait forever.
  if (!fs.statSync(dump).isFile()) return ['is not a regular file'];
  const fd = fs.openSync(dump, 'r');
  try {
    return scanFile(dump, fd, visit);
  } finally {
    fs.closeSync(fd);
  }
}
