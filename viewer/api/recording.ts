// One recording, as it can be read without running any code.
import type { CallNode } from '../../recording/overview.js';
import type { Cause, StackFrame } from '../../recording/recording.js';
import type { Row } from './list.js';

export interface ValueNode {
  label: string;
  /** One line. */
  text: string;
  /** Set where it has slots to open. `isLast` is for the state in which the call left it. */
  opens?: { thing: number; isLast: boolean };
  /** A string, or bytes, that one line does not hold. */
  whole?: string;
}

export interface Slots {
  nodes: ValueNode[];
  total: number;
  /** The recording holds only what the code read of it. */
  isPartial: boolean;
}

export interface Place {
  file: string;
  line: number;
}

export interface TreeNode extends CallNode {
  outsideCalls: number;
}

export interface Detail {
  row: Row;
  hasCode: boolean;
  node: string;
  timeZone: string;
  masked: string[];
  arguments: ValueNode[];
  state: ValueNode[];
  changed: ValueNode[];
  result?: ValueNode;
  /** With its place, which the row of an old recording lacks. */
  cause?: Cause;
  /** How to record a cause that lies outside own code. */
  advice?: string;
  stack: (StackFrame & { isOwn: boolean })[];
  callTree: TreeNode[];
  /** How many calls are left off the end of the tree. */
  callsLeftOut: number;
}

export interface Span {
  event: number;
  kind: 'call' | 'callback' | 'change';
  text: string;
  answer?: string;
  /** Milliseconds since the call began. An awaited call ends as its promise settles. */
  start: number;
  end: number;
  state: 'done' | 'failed' | 'pending';
  place?: Place;
}

export interface Waterfall {
  spans: Span[];
  total: number;
  durationMs: number;
}

/** A line in parts, of which every second is what differs from the other side. */
export type Side = string[];

/** One line of each side. A side is missing where only the other has the line. */
export type DiffRow = { same: string } | { left?: Side; right?: Side };

export interface Section {
  title: string;
  rows: DiffRow[];
}

export interface Comparison {
  /** Missing where there is no good call to compare with. */
  other?: Row;
  /** The nearest recordings of the same method. */
  candidates: Row[];
  sections: Section[];
}

export interface ShownMessage {
  headers: string;
  /** Missing where it is no text. */
  body?: string;
  bytes: number;
  cut?: string;
}

export interface ShownExchange {
  request: ShownMessage & { method: string; url: string; origin: string };
  response?: ShownMessage & { status: number };
}

export interface HttpDetail extends ShownExchange {
  curl: string;
  /** The request's headers, less those that its next sender makes anew. */
  resendable: string;
  isMasked: boolean;
  /** The rule for seam.mock.json, or why there can be none. */
  mock: { route: string; reply: string } | { problem: string };
}

export interface EditedRequest {
  target: string;
  method: string;
  url: string;
  headers: string;
  /** Left out to send the recorded bytes. */
  body?: string;
}

export interface Resent extends ShownExchange {
  /** What `saveCase` takes. */
  sent: number;
  durationMs: number;
  differences: { path: string; rows: DiffRow[] }[];
}
