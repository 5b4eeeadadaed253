import type { Thing } from '../things.js';

/** Buffers that make one JSON text, as a request's body does. A secret may be cut in two between them. */
export interface Pieces {
  things: Thing[];
  whole: Buffer;
}

const CLOSERS: Record<number, number> = { 123: 125, 91: 93 };

function lastSign(bytes: Uint8Array): number | undefined {
  return bytes.findLast((byte) => byte > 32);
}

export function piecesIn(things: Thing[]): Pieces[] {
  const found: Pieces[] = [];
  let open: Thing[] = [];
  for (const thing of things) {
    const { bytes } = thing;
    if (!bytes || thing.of !== undefined) continue;
    const closer = CLOSERS[(open[0]?.bytes ?? bytes)[0]];
    if (!closer) continue;
    open.push(thing);
    if (lastSign(bytes) !== closer) continue;
    if (open.length > 1)
      found.push({ things: open, whole: Buffer.concat(open.map((each) => each.bytes as Uint8Array)) });
    open = [];
  }
  return found;
}
