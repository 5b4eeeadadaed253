// The bytes of a dump, as docs/dump-format.md describes them. Each encoder stands beside its decoder.
import { crc32 } from 'node:zlib';
import type { Source } from '../recording.js';
import { packAll } from './msgpack.js';

export const EXTENSION = '.seam';
export const VERSION = 1;

const MAGIC = Buffer.from('SEAMDUMP');
export const DUMP_HEADER_BYTES = 12;

export function encodeDumpHeader(): Buffer {
  const header = Buffer.alloc(DUMP_HEADER_BYTES);
  MAGIC.copy(header);
  header.writeUInt32LE(VERSION, MAGIC.length);
  return header;
}

/** Gives the format's version, or undefined where the bytes are not the header of a dump. */
export function decodeDumpHeader(bytes: Buffer): number | undefined {
  const isDump = bytes.length >= DUMP_HEADER_BYTES && MAGIC.equals(bytes.subarray(0, MAGIC.length));
  return isDump ? bytes.readUInt32LE(MAGIC.length) : undefined;
}

/** Begins every record. 0xc1 is neither a msgpack token nor part of any UTF-8, so it is rare elsewhere. */
export const MARKER = Buffer.from([0xc1, 0x53, 0x52, VERSION]);
const MARKER_WORD = MARKER.readUInt32LE(0);
export const RECORD_HEADER_BYTES = 24;
export const MAX_LABEL_BYTES = 2 ** 26;
export const MAX_CONTENT_BYTES = 2 ** 30;

export const SOURCE = 1;
export const RECORDING = 2;
/** Fills the place of a deleted recording. */
const BLANK = 3;
const ESCAPED = 1;

/** A record is this header, a small label that listing decodes, and the content. */
export interface RecordHeader {
  kind: number;
  /** Some strings are stored as UTF-16. */
  escaped: boolean;
  labelBytes: number;
  contentBytes: number;
  /** Of the label and the content. */
  checksum: number;
}

/** Where a record is. */
export interface Place {
  dump: string;
  offset: number;
  bytes: number;
}

export function isAbsurd(labelBytes: number, contentBytes: number): boolean {
  return labelBytes > MAX_LABEL_BYTES || contentBytes > MAX_CONTENT_BYTES;
}

export function encodeRecord(kind: number, label: unknown, content: unknown): Buffer[] {
  const { escaped, packed } = packAll([label, content]);
  const [packedLabel, packedContent] = packed;
  if (isAbsurd(packedLabel.length, packedContent.length)) {
    throw new RangeError(`a record of ${packedLabel.length + packedContent.length} bytes is too large for a dump`);
  }
  return framed(kind, escaped, packedLabel, packedContent);
}

export function encodeBlank(bytes: number): Buffer {
  // A zero is a whole msgpack value, and so makes a label.
  return Buffer.concat(framed(BLANK, false, Buffer.alloc(1), Buffer.alloc(bytes - RECORD_HEADER_BYTES - 1)));
}

function framed(kind: number, escaped: boolean, packedLabel: Buffer, packedContent: Buffer): Buffer[] {
  const header = Buffer.allocUnsafe(RECORD_HEADER_BYTES);
  header.writeUInt32LE(MARKER_WORD, 0);
  header.writeUInt16LE(kind, 4);
  header.writeUInt16LE(escaped ? ESCAPED : 0, 6);
  header.writeUInt32LE(packedLabel.length, 8);
  header.writeUInt32LE(packedContent.length, 12);
  header.writeUInt32LE(crc32(packedContent, crc32(packedLabel)), 16);
  header.writeUInt32LE(crc32(header.subarray(0, 20)), 20);
  return [header, packedLabel, packedContent];
}

/** Gives undefined where no intact header begins at `at`. */
export function decodeRecordHeader(bytes: Buffer, at: number): RecordHeader | undefined {
  if (bytes.length - at < RECORD_HEADER_BYTES || bytes.readUInt32LE(at) !== MARKER_WORD) return undefined;
  if (bytes.readUInt32LE(at + 20) !== crc32(bytes.subarray(at, at + 20))) return undefined;
  return {
    kind: bytes.readUInt16LE(at + 4),
    escaped: (bytes.readUInt16LE(at + 6) & ESCAPED) !== 0,
    labelBytes: bytes.readUInt32LE(at + 8),
    contentBytes: bytes.readUInt32LE(at + 12),
    checksum: bytes.readUInt32LE(at + 16),
  };
}

/** The label of a source's record. Two files may have the same content. */
export function sourceKey(source: Source): string {
  return `${source.hash}:${source.file}`;
}
