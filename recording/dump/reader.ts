import fs from 'node:fs';
import { crc32 } from 'node:zlib';
import type { Body, Recording, Source, Summary } from '../recording.js';
import { DumpError, reasonOf } from './error.js';
import { decodeRecordHeader, type Place, RECORD_HEADER_BYTES } from './format.js';
import { unpack } from './msgpack.js';

interface RecordingContent {
  sources: string[];
  body: Body;
}

function isRecordingContent(content: unknown): content is RecordingContent {
  const { sources, body } = (content ?? {}) as Partial<RecordingContent>;
  const lists = [sources, body?.modules, body?.things, body?.events, body?.frames, body?.finals, body?.root?.args];
  return lists.every(Array.isArray) && (sources ?? []).every((key) => typeof key === 'string');
}

function isSource(content: unknown): content is Source {
  const { hash, file, code } = (content ?? {}) as Partial<Source>;
  return typeof hash === 'string' && typeof file === 'string' && typeof code === 'string';
}

export function readBytes({ dump, offset, bytes }: Place): Buffer {
  const fd = fs.openSync(dump, 'r');
  try {
    const buffer = Buffer.allocUnsafe(bytes);
    return buffer.subarray(0, fs.readSync(fd, buffer, 0, bytes, offset));
  } finally {
    fs.closeSync(fd);
  }
}

function readRecord<T>(place: Place, isValid: (content: unknown) => content is T): { label: unknown; content: T } {
  try {
    const bytes = readBytes(place);
    const header = decodeRecordHeader(bytes, 0);
    if (!header || header.checksum !== crc32(bytes.subarray(RECORD_HEADER_BYTES))) {
      throw new Error('the dump has changed since it was listed');
    }
    const middle = RECORD_HEADER_BYTES + header.labelBytes;
    const content = unpack(bytes, middle, bytes.length, header.escaped);
    if (!isValid(content)) throw new Error('its content is malformed');
    return { label: unpack(bytes, RECORD_HEADER_BYTES, middle, header.escaped), content };
  } catch (error) {
    throw new DumpError(`cannot read the record at byte ${place.offset} of ${place.dump}: ${reasonOf(error)}`);
  }
}

/** Decodes one recording's body. It needs no source, so it works where a source is damaged. */
export function readBody(place: Place): Body {
  return readRecord(place, isRecordingContent).content.body;
}

export function readSourceKeys(place: Place): string[] {
  return readRecord(place, isRecordingContent).content.sources;
}

export function readSummary(place: Place): Summary {
  return readRecord(place, isRecordingContent).label as Summary;
}

/** Decodes recordings one at a time. Those that use the same source get the same object for it. */
export class DumpReader {
  readonly #places: ReadonlyMap<string, Place>;
  readonly #sources = new Map<string, Source>();

  /** Takes a catalog's `sources`. */
  constructor(sources: ReadonlyMap<string, Place>) {
    this.#places = sources;
  }

  read(place: Place): Recording {
    const { label, content } = readRecord(place, isRecordingContent);
    return { summary: label as Summary, body: content.body, sources: content.sources.map((key) => this.#source(key)) };
  }

  #source(key: string): Source {
    let source = this.#sources.get(key);
    if (!source) {
      const place = this.#places.get(key);
      if (!place) throw new DumpError(`the dump's copy of ${key.slice(key.indexOf(':') + 1)} is damaged`);
      source = readRecord(place, isSource).content;
      this.#sources.set(key, source);
    }
    return source;
  }
}
