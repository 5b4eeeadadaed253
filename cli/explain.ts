import { withoutPasswords } from '../recording/store/address.js';

const EXPECTED = ['UsageError', 'DumpError', 'StartError', 'MockError', 'ViewerError'];

/** What to tell the user of an error. Only a fault of seam-agent's own shows its stack. */
export function explain(error: unknown): string {
  if (error instanceof Error && EXPECTED.includes(error.name)) return withoutPasswords(error.message);
  return withoutPasswords(`unexpected failure: ${error instanceof Error ? error.stack : String(error)}`);
}
