import { DumpStore } from './dump-store.js';
import type { Store } from './store.js';

/** Opens what a PATH names. With `mayBeAbsent`, a folder that is not there yet counts as empty. */
export async function openStore(location: string, mayBeAbsent = false): Promise<Store> {
  return new DumpStore(location, mayBeAbsent);
}
