import { percentSpelled } from './escapes.js';
import type { Finding } from './finder.js';
import { SHORTEST_SECRET } from './looks.js';
import { Needles } from './needles.js';
import { describeSecret, type Needle, needleFor, type Secret } from './secret.js';
import { prefixLength, StandIns } from './stand-in.js';

const MOST_ROUNDS = 100;
const MOST_REMEMBERED = 200;

/** A `%` must begin an escape in both or in neither, or decoding would treat them differently. */
function fits(standIn: string, text: string): boolean {
  const escapesOf = (each: string): string => Array.from(each.matchAll(/%[\da-f]{2}/gi), ({ index }) => index).join();
  return standIn !== text && (!text.includes('%') || escapesOf(standIn) === escapesOf(text));
}

/** Makes secrets of findings. It remembers the latest, since a client sends the same token again and again. */
export class Mint {
  #standIns: StandIns | undefined;
  readonly #latest = new Map<string, Secret>();

  secretOf({ text, label, keep = prefixLength(text) }: Finding, isTaken: (standIn: string) => boolean): Secret {
    const known = this.#latest.get(text);
    if (known && !isTaken(known.standIn)) return known;
    this.#standIns ??= new StandIns();
    let standIn = text;
    for (let round = 0; round < MOST_ROUNDS && (!fits(standIn, text) || isTaken(standIn)); round++) {
      standIn = this.#standIns.make(text, round, keep);
    }
    const secret = describeSecret(text, standIn, label, keep);
    if (this.#latest.size >= MOST_REMEMBERED) this.#latest.clear();
    if (text.length < 1000) this.#latest.set(text, secret);
    return secret;
  }
}

/** A set of secrets, no two of which have the same stand-in, within it or its `parent`. */
export class Secrets {
  readonly needles = new Needles();
  /** The needles of whole copies. */
  readonly spellings: Needle[] = [];
  readonly #byText = new Map<string, Secret>();
  readonly #standIns = new Set<string>();

  constructor(
    private readonly mint: Mint,
    private readonly parent?: Secrets,
  ) {}

  get(text: string): Secret | undefined {
    return this.#byText.get(text) ?? this.parent?.get(text);
  }

  add(finding: Finding): Secret {
    let secret = this.get(finding.text);
    if (!secret) {
      secret = this.#escaped(finding) ?? this.mint.secretOf(finding, (standIn) => this.#isTaken(standIn));
      this.#byText.set(secret.text, secret);
      this.#standIns.add(secret.standIn);
      for (const needle of secret.needles) this.#addNeedle(needle);
    }
    const [found, masked] = finding.respell?.(secret.standIn) ?? [];
    if (found && found.length === masked?.length) this.#addNeedle(needleFor(secret, found, masked));
    return secret;
  }

  clear(): void {
    if (this.spellings.length === 0 && this.#byText.size === 0) return;
    this.needles.clear();
    this.spellings.length = 0;
    this.#byText.clear();
    this.#standIns.clear();
  }

  /** A URL's `password` is still percent-encoded. Decoding its stand-in must give that of the decoded secret. */
  #escaped({ text, label }: Finding): Secret | undefined {
    const decoded = percentSpelled(text, false);
    if (!decoded.respell || decoded.text === text || decoded.text.length < SHORTEST_SECRET) return undefined;
    const [, standIn] = decoded.respell(this.add({ text: decoded.text, label }).standIn);
    return describeSecret(text, standIn, label, 0);
  }

  #addNeedle(needle: Needle): void {
    const { size } = this.needles;
    this.needles.add(needle);
    if (this.needles.size > size && needle.kind !== 'head' && needle.kind !== 'tail') this.spellings.push(needle);
  }

  #isTaken(standIn: string): boolean {
    return this.#standIns.has(standIn) || (this.parent ? this.parent.#isTaken(standIn) : false);
  }
}
