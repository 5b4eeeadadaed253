// The errors that pass through one recording's code, and which of them is the cause of its failure.
import { isObject } from '../../../recording/builtins.js';
import { isServerError } from '../../../recording/failure.js';
import { describeError } from '../result.js';
import { descriptorOf } from '../state/contents.js';

const MOST_ERRORS = 100;
const ENGINE_ERRORS = /^(Type|Reference|Range|Syntax|URI)Error$/;

export interface Sighting {
  error: unknown;
  /** As it first appeared. An error handler may rewrite it. */
  message?: string;
  /** How many events there were when it first appeared. */
  event: number;
  /** The nodes of the call tree in which it first appeared, and in which own code caught it. -1 is not known. */
  frame: number;
  caughtIn?: number;
  /** The error that own code had caught last when this one appeared. */
  after?: Sighting;
}

export class Errors {
  readonly #sightings = new Map<unknown, Sighting>();
  lastCaught: Sighting | undefined;

  has(error: unknown): boolean {
    return this.#sightings.has(error);
  }

  /** Those that own code has not caught, and that may yet reach the event loop. */
  get loose(): Sighting[] {
    return [...this.#sightings.values()].filter(({ caughtIn }) => caughtIn === undefined);
  }

  note(error: unknown, event: number, frame: number): Sighting {
    const sighting = this.#sightings.get(error) ?? {
      error,
      message: describeError(error).message,
      event,
      frame,
      after: this.lastCaught,
    };
    // The latest errors are the likeliest causes.
    if (this.#sightings.size >= MOST_ERRORS) this.#sightings.delete(this.#sightings.keys().next().value);
    this.#sightings.set(error, sighting);
    sighting.caughtIn = undefined;
    return sighting;
  }

  caught(sighting: Sighting, frame: number): void {
    sighting.caughtIn = frame;
    this.lastCaught = sighting;
  }
}

/** `catch (error) { throw new HttpError(500) }` makes an error that only stands for the one that was caught. */
function standsFor({ error, frame, event }: Sighting, earlier: Sighting): boolean {
  if (!isObject(error)) return false;
  const values = Object.getOwnPropertyNames(error).map((key): unknown => descriptorOf(error, key)?.value);
  const { name, message } = describeError(error);
  const inner = describeError(earlier.error).message;
  if (values.includes(earlier.error) || (inner !== '' && message.includes(inner))) return true;
  const hasStatus = values.some((value) => typeof value === 'number' && isServerError(value) && value < 600);
  const isNear = earlier.caughtIn === frame || earlier.event === event;
  return !ENGINE_ERRORS.test(name) && (hasStatus || isNear);
}

/** The error behind any that only stand for it. */
export function unwrapped(sighting: Sighting): Sighting {
  let inner = sighting;
  while (inner.after && standsFor(inner, inner.after)) inner = inner.after;
  return inner;
}
