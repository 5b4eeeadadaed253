// Everything that the page can ask of the server. Each is a POST of JSON to /api/NAME, and both sides are typed by it.
import type { Mistake } from '../../agent/config/shape.js';
import type { Publication, Published } from '../../recording/store/fleet.js';
import type { Report } from '../../replay/report.js';
import type { Difference, ReplayResult, Travel } from '../../replay/result.js';
import type { FileReach } from '../../replay/verify/reach.js';
import type { Choice, Edited, Filter, NotesChange, Page, Pulse, Query, Row } from './list.js';
import type {
  Comparison,
  Detail,
  DiffRow,
  EditedRequest,
  HttpDetail,
  Resent,
  Slots,
  ValueNode,
  Waterfall,
} from './recording.js';

export interface About {
  store: string;
  root: string;
  asRecorded: boolean;
  hasFleet: boolean;
}

/** What the page shows of an agent's status. */
export interface Agent {
  app?: string;
  environment?: string;
  host: string;
  pid: number;
  node: string;
  version: string;
  state: 'working' | 'sleeping' | 'unresponsive';
  startedAt: string;
  updatedAt: string;
  problem?: string;
  rules: AgentRule[];
}

export interface AgentRule extends Record<'seen' | 'kept' | 'dropped', number> {
  method: string;
  state: string;
  sleepsFor?: string;
  matched: boolean;
  droppedBy: Partial<Record<string, number>>;
}

export type ShownDifference = Omit<Difference, 'recorded' | 'actual'> & { rows: DiffRow[] };

export interface Replayed
  extends Pick<ReplayResult, 'status' | 'error' | 'changedFiles' | 'notes'>,
    Omit<Report, 'differences' | 'effects'> {
  differences: ShownDifference[];
  effects: ShownDifference[];
  /** What the code printed. */
  output: string;
}

export interface Journey {
  replayed: Replayed;
  travel?: Travel;
  /** The outside events that the steps name, by their index. */
  events: Record<number, string>;
}

export interface DebugState {
  id: string;
  url: string;
  phase: 'waiting' | 'running' | 'ended';
  replayed?: Replayed;
  problem?: string;
}

export interface VerifyState {
  isRunning: boolean;
  planned: number;
  passed: number;
  failed: number;
  /** Those that hold no code. */
  skipped: number;
  /** The first of them. */
  failures: { row: Row; replayed: Replayed }[];
  reach: FileReach[];
  durationMs?: number;
  problem?: string;
}

export interface GeneratedTest {
  /** What `saveTest` takes. */
  draft: number;
  runner: Runner;
  /** From the root. The first is the test. */
  files: { path: string; text?: string }[];
  replaysBecause?: string;
}

export type Runner = 'node' | 'vitest' | 'jest';

/** Without a `value`, it removes what is at the path. */
export interface RuleEdit {
  path: Mistake['path'];
  value?: unknown;
}

export interface RuleDraft {
  text: string;
  /** Missing where the text cannot be parsed. */
  value?: unknown;
  mistakes: { message: string; line?: number; path?: Mistake['path'] }[];
}

export interface RuleFileView extends RuleDraft {
  file: string;
  exists: boolean;
  schema: unknown;
}

type Id = { id: string };
type Nothing = Record<string, never>;

export interface Api {
  about(input: Nothing): About;
  pulse(input: Nothing): Pulse;
  page(input: { query: Query; offset: number; limit: number; anchor?: { id: string; isGroup: boolean } }): Page;
  annotate(input: { choice: Choice; change: NotesChange }): Edited;
  remove(input: { choice: Choice }): Edited;
  undo(input: { edit: number }): null;

  row(input: Id): Row;
  detail(input: Id): Detail;
  slots(input: Id & { thing: number; isLast: boolean; offset: number }): Slots;
  waterfall(input: Id & { offset: number }): Waterfall;
  event(input: Id & { event: number }): ValueNode[];
  source(input: Id & { file: string }): string | null;
  compare(input: Id & { other?: string }): Comparison;

  replay(input: Id): Replayed;
  travel(input: Id): Journey;
  debug(input: Id): DebugState;
  debugState(input: Nothing): DebugState | null;
  stopDebugging(input: Nothing): null;
  verify(input: { filter: Filter }): VerifyState;
  verifyState(input: Nothing): VerifyState | null;
  stopVerifying(input: Nothing): null;
  generateTest(input: Id & { runner?: Runner }): GeneratedTest;
  saveTest(input: { draft: number }): null;

  http(input: Id): HttpDetail;
  resend(input: Id & { request: EditedRequest }): Resent;
  saveCase(input: { sent: number; name: string }): Id;
  saveMock(input: { route: string; reply: string }): { file: string };

  agents(input: Nothing): Agent[];
  rules(input: Nothing): RuleFileView;
  draftRules(input: { text: string; edits: RuleEdit[] }): RuleDraft;
  /** `base` is the file's text as the page read it. */
  saveRules(input: { base: string; text: string; edits: RuleEdit[] }): RuleFileView;
  published(input: Nothing): Published[];
  checkPublication(input: Publication): Mistake[];
  publish(input: Publication): null;
}

export type Input<Name extends keyof Api> = Parameters<Api[Name]>[0];
export type Output<Name extends keyof Api> = ReturnType<Api[Name]>;
