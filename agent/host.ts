import { hostname } from 'node:os';

/** The name under which this machine records and reports. */
export function hostName(): string {
  return process.env.SEAM_HOST || hostname();
}
