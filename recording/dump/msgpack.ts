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

export function holdsFragileText(data: unknown): boolean {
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

/** Escaping copies the data, so it is done only where `holdsFragileText` says that it must be. */
export function pack(data: unknown, escaped: boolean): Buffer {
  return packr.pack(escaped ? escapeText(data) : data);
}

export function unpack(bytes: Buffer, start: number, end: number, escaped: boolean): unknown {
  const data: unknown = unpackr.unpack(bytes, { start, end });
  return escaped ? restoreText(data) : data;
}
