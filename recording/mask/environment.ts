import type { Finder, Finding } from './finder.js';
import { isPlain } from './looks.js';

/** Reading every variable costs more than masking a recording. */
const REREAD_NS = 20_000_000n;
// Taken early, as an app's tests may fake the clock.
const now = process.hrtime.bigint;

/** The secrets among the environment's variables, which an app may set and delete at any time. */
export class Environment {
  readonly #env: NodeJS.ProcessEnv;
  readonly #seen = new Map<string, string | undefined>();
  #atStart: [string, string | undefined][];
  #readAt: bigint | undefined;

  constructor(env: NodeJS.ProcessEnv) {
    this.#env = env;
    this.#atStart = Object.entries(env);
  }

  /** Whether it has been a while since this last said yes. */
  isDue(): boolean {
    const time = now();
    if (this.#readAt !== undefined && time - this.#readAt < REREAD_NS) return false;
    this.#readAt = time;
    return true;
  }

  /** Those that no earlier call gave. */
  newSecrets(finder: Finder): Finding[] {
    for (const [name, text] of [...this.#atStart.splice(0), ...Object.entries(this.#env)]) {
      if (text === undefined || this.#seen.get(name) === text) continue;
      this.#seen.set(name, text);
      finder.text(text);
      const level = finder.names.levelInEnvironment(name);
      if (level) finder.value({ text }, level, name);
    }
    // A very short one counts only in a call that reads it: anywhere else, it is there by chance.
    return finder.findings.filter(({ text, isGuess }) => !isGuess && !(isPlain(text) && text.length < 6));
  }
}
