import type { Source } from '../recording.js';
import type { Finding } from './finder.js';
import type { Hit } from './needles.js';
import { applyPatches, patchesFor } from './patches.js';
import type { Replacer } from './replace.js';
import type { Secret } from './secret.js';
import type { Secrets } from './secrets.js';
import type { SourceFile } from './source-file.js';

/** The masking of one recording: which of the known secrets count beside its sources, and which were met. */
export class Masking implements Replacer {
  readonly met = new Set<Secret>();
  readonly #verdicts = new Map<Secret, boolean>();
  #numbers: Map<number, Secret> | undefined;

  /** `lasting` is the parent of `own`. */
  constructor(
    private readonly lasting: Secrets,
    private readonly own: Secrets,
    private readonly files: SourceFile[],
  ) {}

  get isEmpty(): boolean {
    return this.lasting.needles.size + this.own.needles.size === 0;
  }

  add(finding: Finding): void {
    const secret = this.own.add(finding);
    if (finding.level === 'asked') this.#verdicts.set(secret, true);
    // A short number is more likely an amount than a copy of a secret that was text.
    if (!finding.isNumber && !/^[1-9]\d{5,15}$/.test(secret.text)) return;
    this.#numbers ??= new Map();
    this.#numbers.set(Number(secret.text), secret);
  }

  standsInSource(text: string): boolean {
    return this.files.some((file) => file.holds(text));
  }

  /** Whether a text has a copy of a secret. */
  touches(text: string): boolean {
    return patchesFor(text, this.#search(text)).length > 0;
  }

  text(text: string): string {
    const hits = this.lasting.needles.search(text, this.own.needles);
    if (!hits) return text;
    const counted = hits.filter(({ needle }) => this.#counts(needle.secret));
    const patches = patchesFor(text, counted, (part, of) => !this.standsInSource(part) || this.standsInSource(of.text));
    for (const { secret } of patches) this.met.add(secret);
    return applyPatches(text, patches);
  }

  number(value: number): number {
    const secret = this.#numbers?.get(value);
    if (!secret || !this.#counts(secret)) return value;
    this.met.add(secret);
    return Number(secret.standIn);
  }

  source(file: SourceFile): Source {
    const held = new Set(file.lastingIn(this.lasting.needles));
    for (const { text, secret } of this.own.spellings) if (!held.has(secret) && file.holds(text)) held.add(secret);
    const secrets = [...held].filter((secret) => this.#counts(secret));
    const source = file.masked(secrets, (text) => this.#search(text));
    if (source.masked) for (const secret of secrets) this.met.add(secret);
    return source;
  }

  #search(text: string): Hit[] {
    const hits = this.lasting.needles.search(text, this.own.needles) ?? [];
    return hits.filter(({ needle }) => this.#counts(needle.secret));
  }

  /** Code cannot be masked, so nor can a value that is a word of it. A plain word in a string is there by chance. */
  #counts(secret: Secret): boolean {
    let verdict = this.#verdicts.get(secret);
    if (verdict === undefined) {
      const { text, isPlain } = secret;
      const places = this.files.map((file) => file.placeOf(text));
      const isByChance = isPlain && places.includes('string') && !this.files.some((file) => file.declared.has(text));
      verdict = !places.includes('code') && !isByChance;
      this.#verdicts.set(secret, verdict);
    }
    return verdict;
  }
}
