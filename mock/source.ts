import type { ServerResponse } from 'node:http';
import type { Call } from './request/call.js';

/** One of the places that a request may be answered from. */
export interface Source {
  /** Gives false where the request is for the next source. */
  answer(call: Call, res: ServerResponse): Promise<boolean>;
  /** Whether it may answer at this path, by any method. */
  covers(call: Call): boolean;
  /** Such as `GET /users/:id`, for the 404 of a request that missed them. */
  routes(): string[];
}

export type Log = (message: string) => void;

/** Says which source answered, and how. */
export const SOURCE_HEADER = 'x-seam-mock';

export function tell(res: ServerResponse, source: string, details: Record<string, string | undefined> = {}): void {
  let text = source;
  for (const [name, value] of Object.entries(details)) {
    if (value) text += `; ${name}=${/^[\w.-]+$/.test(value) ? value : JSON.stringify(value.slice(0, 300))}`;
  }
  res.setHeader(
    SOURCE_HEADER,
    text.replace(/[^ -~]+/g, (part) => encodeURIComponent(part.toWellFormed())),
  );
}
