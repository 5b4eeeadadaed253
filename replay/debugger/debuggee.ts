import inspector from 'node:inspector';
import vm from 'node:vm';
import { isObject } from '../../recording/builtins.js';
import { attempt } from '../engine/ending.js';
import { Looks } from '../engine/looking/look.js';
import { functionText, labelOf, NOT_RECORDED, needsView, viewOf } from '../engine/looking/views.js';
import type { Session } from '../engine/session.js';
import { META } from '../engine/source/prepare.js';
import { CAUSE_URL, DEBUGGEE, END_OF_REPLAY_URL } from './names.js';

/** How the relay is to show an object. */
export interface Advice {
  needsView: boolean;
  /** For a function. */
  text?: string;
  /** For each property in its preview. */
  labels: ({ type: string; text: string } | null)[];
}

/** The side of the debugger in the process that replays. The relay calls its methods through the inspector. */
export class Debuggee {
  /** Pauses, and the relay shows the user's frame on top. */
  readonly pauseAtCause = vm.compileFunction('debugger;', [], { filename: CAUSE_URL });
  /**
   * A step off the end of the recorded function stays pending, and would stop the next replay. A call of this
   * function ends such a step, and the relay resumes from there.
   */
  readonly #endStep = vm.compileFunction('return;', [], { filename: END_OF_REPLAY_URL });
  #replay: { session: Session; looks: Looks } | undefined;

  constructor() {
    Object.defineProperty(globalThis, DEBUGGEE, { value: this });
  }

  begin(session: Session): void {
    this.#replay = { session, looks: new Looks(session) };
  }

  end(): void {
    this.#replay?.looks.close();
    this.#replay = undefined;
    this.#endStep();
  }

  beginLook(asking: boolean): void {
    this.#replay?.looks.begin(asking);
  }

  endLook(): void {
    this.#replay?.looks.end();
  }

  /** V8 takes a condition that throws for false, and says nothing. */
  conditionFailed(error: unknown): false {
    if (error instanceof Error && error.name === 'NotRecorded')
      inspector.console.warn(`A breakpoint was passed over: ${error.message}`);
    return false;
  }

  advise(keys: string[][], ...objects: unknown[]): Advice[] {
    const session = this.#replay?.session;
    if (!session) return [];
    return objects.map((object, i) => {
      const isViewed = needsView(session, object);
      const valueAt = (key: string): unknown =>
        isViewed || !isObject(object) ? undefined : Reflect.getOwnPropertyDescriptor(object, key)?.value;
      return {
        needsView: isViewed,
        text: isViewed && typeof object === 'function' ? functionText(session, object) : undefined,
        labels: keys[i].map((key) => labelOf(session, valueAt(key)) ?? null),
      };
    });
  }

  view(object: unknown): unknown {
    return this.#replay ? viewOf(this.#replay.session, object) : object;
  }

  /** The variables around a function, from the objects in which the engine keeps them. */
  variables(...holders: Record<string, unknown>[]): object {
    const variables = Object.create(null);
    for (const holder of holders) {
      for (const name of Object.keys(holder)) {
        const { threw, value } = attempt(() => holder[name]);
        variables[name === META ? 'import.meta' : name] = threw ? NOT_RECORDED : value;
      }
    }
    return variables;
  }
}
