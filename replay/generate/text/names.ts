// The names in one test file: what it imports, and the variables of the test that is being written.
import { PURE_GLOBALS } from '../../../recording/pure-globals.js';
import { isIdentifier } from '../../../recording/render/primitive.js';
import type { Use } from './code.js';

export interface Import {
  /** A file that the user wrote, from the root, or a package's specifier. */
  from: string;
  /** For own code: the file that Node loads. */
  loads?: string;
  /** Without one, it is all that `require` gives. */
  name?: string;
  isRequired: boolean;
}

const RESERVED = `arguments await break case catch class const continue debugger default delete do else enum export
  extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof var void while with yield
  afterEach assert createReplay createRequire describe exports expect fixture globalThis inTurn it jest module process
  onTestFinished readFixture replay require result setEnv t vi URL`.split(/\s+/);

/** `order-lines` and `order.lines(…)` give `orderLines`. */
export function identifierOf(text: string): string {
  const words = text.match(/[\p{ID_Continue}$]+/gu) ?? [];
  const joined = words.map((word, i) => (i === 0 ? word : word[0].toUpperCase() + word.slice(1))).join('');
  return isIdentifier(joined) ? joined : `value${joined}`;
}

export class Names {
  readonly imports = new Map<string, Import>();
  readonly #taken = new Set([...RESERVED, ...PURE_GLOBALS]);
  readonly #locals = new Set<string>();

  beginTest(): void {
    this.#locals.clear();
  }

  #free(hint: string): string {
    const base = identifierOf(hint);
    for (let n = 1; ; n++) {
      const name = n === 1 ? base : `${base}${n}`;
      if (!this.#taken.has(name) && !this.#locals.has(name)) return name;
    }
  }

  local(hint: string): string {
    const name = this.#free(hint);
    this.#locals.add(name);
    return name;
  }

  imported(wanted: Import, hint: string): Use {
    for (const [local, { from, name }] of this.imports) {
      if (from === wanted.from && name === wanted.name) return { uses: local };
    }
    const local = this.#free(hint);
    this.#taken.add(local);
    this.imports.set(local, wanted);
    return { uses: local };
  }
}
