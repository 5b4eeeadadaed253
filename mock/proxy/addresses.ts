// Who may use the forward proxy, and where it may lead them.
import dns from 'node:dns';
import { BlockList, isIP, type LookupFunction } from 'node:net';
import { MockError, Refusal } from '../error.js';

const LOOPBACK = ['127.0.0.0/8', '::1'];
const PRIVATE = ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7', 'fe80::/10'];

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** Each is an address, or a range such as `10.0.0.0/8`. */
function rangeTest(ranges: string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const range of ranges) {
    const [address, bits = isIP(address) === 6 ? '128' : '32'] = range.split('/');
    try {
      list.addSubnet(address, Number.parseInt(bits, 10), familyOf(address));
    } catch {
      throw new MockError(`"${range}" is not an address, or a range such as 192.168.1.0/24`);
    }
  }
  return (address) => list.check(address.replace(/%.*/, ''), familyOf(address));
}

const isThisMachine = rangeTest([...LOOPBACK, '0.0.0.0/8', '::']);
const isLinkLocal = rangeTest(['169.254.0.0/16', 'fe80::/10']);

export function clientTest(clients: string[] = [...LOOPBACK, ...PRIVATE]): (address: string) => boolean {
  return rangeTest(clients);
}

/** Services that listen on loopback count on being out of a device's reach. */
export function mayReach(client: string, address: string): boolean {
  return !isLinkLocal(address) && (!isThisMachine(address) || isThisMachine(client));
}

/** Without the brackets of IPv6. */
export const nameOf = (url: URL): string => url.hostname.replace(/^\[(.*)\]$/, '$1');

/**
 * Resolves names with `hosts` first. The addresses are judged as the connection is made, so a name cannot pass with one
 * and then lead to another. Throws where `name` is itself an address that is refused.
 */
export function lookupFor(
  name: string,
  hosts: Record<string, string> = {},
  isAllowed?: (address: string) => boolean,
): LookupFunction {
  const refusal = new Refusal(403, `the forward proxy does not lead to ${name}: list it in "forward.hosts"`);
  if (isIP(name) && isAllowed?.(name) === false) throw refusal;
  return (asked, options, callback) => {
    const override = Object.entries(hosts).find(([each]) => each.toLowerCase() === asked)?.[1];
    dns.lookup(override ?? asked, { ...options, all: true }, (error, found) => {
      const allowed = found?.filter(({ address }) => override || (isAllowed?.(address) ?? true)) ?? [];
      if (allowed.length === 0) callback(error ?? refusal, '', 0);
      else if (options.all) callback(null, allowed);
      else callback(null, allowed[0].address, allowed[0].family);
    });
  };
}
