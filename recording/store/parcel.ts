// Recordings on their way to a database, as the records of a dump.
import fs from 'node:fs';
import { addDump, emptyCatalog } from '../dump/catalog.js';
import { encodeRecord, type Place, RECORDING, SOURCE, sourceKey } from '../dump/format.js';
import type { Recording, Summary } from '../recording.js';

const PARCEL_BYTES = 2 ** 20;
const PARCEL_RECORDINGS = 1000;

export interface Packed {
  summary: Summary;
  record: Buffer;
}

/** What one transaction stores. */
export interface Parcel {
  recordings: Packed[];
  /** By key. They are stored before the recordings. */
  sources: Map<string, Buffer>;
}

function inParcels(recordings: Packed[], sources: Parcel['sources']): Parcel[] {
  const parcels: Parcel[] = [];
  for (let next = 0; next < recordings.length; ) {
    const start = next;
    for (let bytes = 0; next < recordings.length && bytes < PARCEL_BYTES && next - start < PARCEL_RECORDINGS; ) {
      bytes += recordings[next++].record.length;
    }
    parcels.push({ recordings: recordings.slice(start, next), sources: start === 0 ? sources : new Map() });
  }
  return parcels;
}

export function parcelsOf(recordings: Recording[]): Parcel[] {
  const sources: Parcel['sources'] = new Map();
  const packed = recordings.map(({ summary, body, sources: used }) => {
    const keys = used.map(sourceKey);
    keys.forEach((key, i) => {
      if (!sources.has(key)) sources.set(key, Buffer.concat(encodeRecord(SOURCE, key, used[i])));
    });
    return { summary, record: Buffer.concat(encodeRecord(RECORDING, summary, { sources: keys, body })) };
  });
  return inParcels(packed, sources);
}

/** Decodes no body. Throws where the file cannot be read. */
export function parcelsIn(dump: string): { parcels: Parcel[]; problems: string[] } {
  const catalog = emptyCatalog();
  addDump(catalog, dump);
  const bytes = fs.readFileSync(dump);
  const recordAt = (place: Place): Buffer => bytes.subarray(place.offset, place.offset + place.bytes);
  const packed = catalog.entries.map(({ summary, place }) => ({ summary, record: recordAt(place) }));
  const sources = new Map([...catalog.sources].map(([key, place]) => [key, recordAt(place)]));
  return { parcels: inParcels(packed, sources), problems: catalog.problems.map(({ problem }) => problem) };
}
