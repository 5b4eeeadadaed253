// The list of recordings, as the page asks for it and the server gives it.
import type { Cause, Summary } from '../../recording/recording.js';

export interface Filter {
  text?: string;
  app?: string;
  environment?: string;
  host?: string;
  /** A method, or a route such as `GET /users/:id`. */
  method?: string;
  tag?: string;
  /** `failed` takes in every kind of failure, and `good` a call that returned with none and with no mismatch. */
  outcome?: 'failed' | 'good' | 'mismatch' | Summary['outcome'];
  /** Milliseconds. */
  within?: number;
  from?: number;
  to?: number;
  isHttp?: boolean;
}

export interface Query {
  filter: Filter;
  isGrouped: boolean;
  /** The groups whose members are shown. */
  open: string[];
}

export interface Row {
  index: number;
  summary: Summary;
  hasFailed: boolean;
  cause?: Cause;
  name?: string;
  tags: string[];
  /** The row stands for the failures of one cause, of which this is the newest. With `isMixed`, they are not all of one method or route. */
  group?: { key: string; count: number; isMixed: boolean; firstAt: number; isOpen: boolean };
  /** The key of the open group that it is shown in. */
  memberOf?: string;
}

export interface Page {
  offset: number;
  rows: Row[];
  /** How many rows there are, and how many recordings they stand for. */
  length: number;
  matching: number;
  failed: number;
  /** When the newest of them started. */
  newest: number;
  /** Set where the text was looked for in the values of only so many. */
  searchedValuesOf?: number;
  /** Where the recording that was given as the anchor is now. */
  anchorAt?: number;
}

export type Facet = 'app' | 'environment' | 'host' | 'method' | 'tag';

export interface Pulse {
  /** It changes whenever the list does. */
  version: number;
  total: number;
  facets: Record<Facet, [value: string, count: number][]>;
  problems: string[];
}

/** Some recordings by id, or all that a filter takes, or only those of one group among them. */
export type Choice = { ids: string[] } | { filter: Filter; group?: string };

export interface NotesChange {
  name?: string;
  addTags?: string[];
  removeTags?: string[];
}

export interface Edited {
  /** What `undo` takes. */
  edit: number;
  count: number;
}
