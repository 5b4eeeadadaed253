// This build never calls `new Function` and never loads the native addon, so it acts alike on every machine.
import { Packr, Unpackr } from 'msgpackr/index-no-eval';

// Plain msgpack, which any library can read: no record extension, and no entry for a field that is undefined.
const packOptions = { useRecords: false, variableMapSize: true, skipValues: [undefined] };
const packr = new Packr(packOptions);
const unpackr = new Unpackr({ useRecords: false, mapsAsObjects: true, copyBuffers: true });

/** Stands for a string that msgpack would change. */
const ESCAPE = '$utf16';

/** UTF-8 cannot hold a lone surrogate, and decoders drop a leading byte-order mark. */
function isFragile(text: string): boolean {
  return text.charCodeAt(0) === 0xfeff || !text.isWellFormed();
}

function holdsFragileText(data: unknown): boolean {
  if (typeof data === 'string') return isFragile(data);
  if (typeof data !== 'object' || data === null) return false;
  if (Array.isArray(data)) {
    for (let i = 0; i < data.length; i++) if (holdsFragileText(data[i])) return true;
  } else if (!ArrayBuffer.isView(data)) {
    // Slots are most of a recording, and hold only values, which have their own tag for such text.
    for (const key in data)
      if (key !== 'props' && key !== 'items' && holdsFragileText((data as Record<string, unknown>)[key])) return true;
  }
  return false;
}

function mapChildren(data: unknown, change: (child: unknown) => unknown): unknown {
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return data;
  if (Array.isArray(data)) return data.map(change);
  return Object.fromEntries(Object.entries(data).map(([key, child]) => [key, change(child)]));
}

function escapeText(data: unknown): unknown {
  if (typeof data === 'string' && isFragile(data)) return { [ESCAPE]: Buffer.from(data, 'utf16le') };
  return mapChildren(data, escapeText);
}

function restoreText(data: unknown): unknown {
  const bytes = (data as Record<string, unknown> | null | undefined)?.[ESCAPE];
  return bytes instanceof Uint8Array ? Buffer.from(bytes).toString('utf16le') : mapChildren(data, restoreText);
}

/** Whether packed bytes hold what fragile text becomes: a byte-order mark, a replacement character or a surrogate. */
function mayHoldFragileText(bytes: Buffer): boolean {
  for (let at = bytes.indexOf(0xef); at >= 0; at = bytes.indexOf(0xef, at + 1)) {
    if (bytes[at + 1] === 0xbb || bytes[at + 1] === 0xbf) return true;
  }
  for (let at = bytes.indexOf(0xed); at >= 0; at = bytes.indexOf(0xed, at + 1)) {
    if (bytes[at + 1] >> 5 === 0b101 && bytes[at + 2] >> 6 === 0b10) return true;
  }
  return false;
}

/** Escaping copies the data, and even looking for the need is slow, so the packed bytes are looked at first. */
export function packAll(parts: unknown[]): { escaped: boolean; packed: Buffer[] } {
  const packed = parts.map((part) => packr.pack(part));
  const escaped = packed.some((bytes, i) => mayHoldFragileText(bytes) && holdsFragileText(parts[i]));
  return { escaped, packed: escaped ? parts.map((part) => packr.pack(escapeText(part))) : packed };
}

export function unpack(bytes: Buffer, start: number, end: number, escaped: boolean): unknown {
  const data: unknown = unpackr.unpack(bytes, { start, end });
  return escaped ? restoreText(data) : data;
}
