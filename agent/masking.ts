import type { Recording } from '../recording/recording.js';
import type { Settings } from './config/keys.js';

type Masker = ReturnType<typeof import('../recording/mask/index.js').createMasker>;

/** Applies `redact`. The masker loads when something first has to leave the process. */
export class Masking {
  readonly #settings: () => Settings;
  #masker: Masker | undefined;
  #madeFor: Settings['redact'] | undefined;
  #key = '';

  constructor(settings: () => Settings) {
    this.#settings = settings;
  }

  /** Throws where the recording cannot be masked. */
  mask(recording: Recording): Recording {
    const masker = this.#current();
    return masker ? masker.mask(recording) : recording;
  }

  /** For a line of the log that may hold the app's text. */
  maskText(text: string): string {
    try {
      return this.#current()?.maskText(text) ?? text;
    } catch {
      return '(a message that could not be masked is left out)';
    }
  }

  #current(): Masker | undefined {
    const { redact } = this.#settings();
    if (redact === false) return undefined;
    // An edit of other keys keeps the masker, and with it the stand-ins that it has given out.
    if (redact !== this.#madeFor && JSON.stringify(redact) !== this.#key) {
      const { createMasker } = require('../recording/mask/index.js') as typeof import('../recording/mask/index.js');
      this.#masker = createMasker(redact, process.env);
      this.#key = JSON.stringify(redact);
    }
    this.#madeFor = redact;
    return this.#masker;
  }
}
