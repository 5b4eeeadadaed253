import net from 'node:net';

export interface Address {
  host: string;
  /** Left out for Node's usual port, or any free one if that is taken. 0 is any free one. */
  port?: number;
}

export const DEFAULT_ADDRESS: Address = { host: '127.0.0.1' };
export const DEFAULT_PORT = 9229;

/** Reads `[host:]port`, or a host alone, as Node does. Gives undefined for anything else. */
export function parseAddress(text: string): Address | undefined {
  const [, bracketed, named, digits] = /^\d+$/.test(text)
    ? [text, undefined, undefined, text]
    : (/^(?:\[([\da-f:.]+)\]|([a-z\d][\w.-]*))?(?::(\d+))?$/i.exec(text) ?? []);
  if ((bracketed ?? named ?? digits) === undefined || Number(digits) > 65_535) return undefined;
  return { host: bracketed ?? named ?? DEFAULT_ADDRESS.host, port: digits === undefined ? undefined : Number(digits) };
}

export function formatAddress(host: string, port: number): string {
  return `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** Node's defence against DNS rebinding: a web page can make a browser send a name, but not an address. */
export function isAllowedHost(header: string | undefined): boolean {
  if (!header) return true;
  const [, bracketed, plain] = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/.exec(header) ?? [];
  if (bracketed !== undefined) return net.isIPv6(bracketed) && /[1-9a-f]/i.test(bracketed);
  return plain !== undefined && (plain.toLowerCase() === 'localhost' || (net.isIPv4(plain) && !plain.startsWith('0.')));
}
