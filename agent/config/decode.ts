/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, and gives every line the same ending. */
export function decodeText(bytes: Buffer): string {
  return decode(bytes)
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n|\r/g, '\n');
}

function decode(bytes: Buffer): string {
  if (bytes.length < 2) return bytes.toString();
  // A rule file begins with an ASCII character, so where there is no mark, a zero byte tells the order.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return bytes.toString('utf16le');
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) {
    return Buffer.from(bytes.subarray(0, bytes.length & ~1))
      .swap16()
      .toString('utf16le');
  }
  return bytes.toString();
}
