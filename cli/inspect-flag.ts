import { DEFAULT_ADDRESS, parseAddress } from '../replay/debugger/address.js';
import type { Inspect } from './replaying/options.js';
import { UsageError } from './usage-error.js';

const FLAG = /^(--inspect(?:-brk|-cause)?)(?:=(.*))?$/s;
const PAUSING: Record<string, Inspect['mode'] | undefined> = { '--inspect-brk': 'break', '--inspect-cause': 'cause' };

/**
 * As in Node, an address is joined to the flag by `=`. Yargs has no such option, and would take the 3 of
 * `--inspect-brk 3` for a port, so it is given `--inspect-brk=true` and the address is read here.
 */
export function takeInspectFlags(args: string[]): { args: string[]; inspect?: Inspect } {
  let inspect: Inspect | undefined;
  // What follows `--` is another program's.
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const plain = args.map((arg, i) => {
    const [, flag, text] = FLAG.exec(arg) ?? [];
    if (flag === undefined || i > end) return arg;
    const address = text === undefined ? (inspect?.address ?? DEFAULT_ADDRESS) : parseAddress(text);
    if (!address) throw new UsageError(`${flag} takes [host:]port, as in ${flag}=9229, not "${text}"`);
    const mode = PAUSING[flag] ?? inspect?.mode ?? 'attach';
    if (inspect && inspect.mode !== 'attach' && inspect.mode !== mode)
      throw new UsageError('give --inspect-brk or --inspect-cause, not both');
    inspect = { mode, address };
    return `${flag}=true`;
  });
  return { args: plain, inspect };
}
