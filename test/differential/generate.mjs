// Grows a program from the grammar, as a tree of `{ kind, parts }` that shrinking can cut.
//
// In a production, `@kind` stands for another, `@kind+flag` changes the context for it, a space may become a line
// break or a comment, and `·` is a space that may not. `3* ` before it is a weight, and `async? ` a condition.
import { expressions } from './grammar/expressions.mjs';
import { functions } from './grammar/functions.mjs';
import { statements } from './grammar/statements.mjs';
import { values } from './grammar/values.mjs';
import { chooseLayout, layOut } from './layout.mjs';
import { isValid } from './program.mjs';
import { Random } from './random.mjs';

function readProduction(production) {
  const [, weight = 1, condition, text] = /^(?:(\d+)\* )?(?:([a-z]+)\? )?(.*)$/s.exec(production);
  return { weight: Number(weight), condition, text, nests: text.includes('@') };
}

const GRAMMAR = Object.fromEntries(
  Object.entries({ ...expressions, ...values, ...functions, ...statements }).map(([kind, productions]) => [
    kind,
    productions.map(readProduction),
  ]),
);

const FUNCTION = { async: false, generator: false, loop: false, label: false, returns: true };
const FLAGS = {
  arrow: FUNCTION,
  plain: { ...FUNCTION, function: true, super: false, this: false },
  method: { ...FUNCTION, function: true, super: true, this: true },
  field: { ...FUNCTION, function: false, super: true, this: true, returns: false },
  strict: { sloppy: false },
};

/** Names declared within these are not seen after them. */
const SCOPES = /^(statement|step|function|arrow|method|generator|asyncGenerator|promise|classMember|privates)$/;
/** Names are not used before these, or most programs would stop at a variable that is not yet initialized. */
const USES = /^(statements?|steps|body|concise|item)$/;
/** Only these count towards the depth of a program. */
const DEEPENS = /^(p|statement|declaration|obj|fn|list|iterable|promise|class|element|property|arrayTarget)$/;
const DEPTH = 6;

class Generator {
  #names = 0;
  #last = 'count';

  constructor(random, layout) {
    this.random = random;
    this.layout = layout;
  }

  #declare({ scope }, list) {
    const shadows = this.random.chance(0.08);
    this.#last = shadows ? this.random.pick(scope.variables) : `v${++this.#names}`;
    scope.pending.push([list, this.#last]);
    return this.#last;
  }

  #word(kind, context) {
    const { random } = this;
    const { scope } = context;
    if (kind === 'new') return this.#declare(context, 'variables');
    if (kind === 'newFunction') return this.#declare(context, 'functions');
    if (kind === 'it') return scope.pending.at(-1)?.[1] ?? scope.variables.at(-1);
    if (kind === 'variable') return random.pick(scope.variables);
    if (kind === 'declared') return random.pick(scope.functions);
    if (kind === 'name') return random.chance(0.01) ? 'missing' : random.pick([...scope.variables, 'data', 'coerced']);
    if (kind === 'label') context.label = `l${++this.#names}`;
    return kind === 'label' || kind === 'labelled' ? context.label : undefined;
  }

  #choose(kind, context) {
    const all = GRAMMAR[kind];
    const allowed = all.filter(({ condition }) => !condition || condition === 'leaf' || context[condition]);
    if (context.depth < DEPTH - this.random.below(3)) return this.random.weighted(allowed);
    if (kind === 'e') return { text: '@p' };
    return this.random.weighted(allowed.filter((each) => each === all[0] || each.condition === 'leaf' || !each.nests));
  }

  grow(kind, outer) {
    const context = { ...outer, depth: outer.depth + Number(DEEPENS.test(kind)) };
    if (USES.test(kind)) for (const [list, name] of context.scope.pending.splice(0)) context.scope[list].push(name);
    if (SCOPES.test(kind)) context.scope = structuredClone({ ...context.scope, pending: [] });
    const pieces = this.#choose(kind, context).text.split(/@(\w+(?:\+[a-z]+)*)/);
    const parts = pieces.map((piece, i) => {
      if (i % 2 === 0) return layOut(piece, this.layout, this.random);
      const [inner, ...flags] = piece.split('+');
      const changes = flags.map((flag) => FLAGS[flag] ?? { [flag]: true });
      return this.#word(inner, context) ?? this.grow(inner, Object.assign({ ...context }, ...changes));
    });
    return { kind, parts };
  }
}

/** The simplest text of a kind, or undefined where that needs a name. */
export function simplest(kind) {
  const [{ text, nests }] = GRAMMAR[kind];
  return nests ? undefined : text.replaceAll('·', ' ');
}

/** The same seed gives the same program. */
export function generate(seed) {
  const random = new Random(seed);
  for (;;) {
    const mode = random.pick(['module', 'module', 'strict', 'sloppy', 'sloppy']);
    const scope = { variables: ['count', 'label'], functions: ['helper'], pending: [] };
    const context = {
      depth: 0,
      scope,
      module: mode === 'module',
      commonjs: mode !== 'module',
      sloppy: mode === 'sloppy',
    };
    const tree = new Generator(random, chooseLayout(random)).grow('subject', context);
    const program = { seed, mode, tree, depth: random.pick([undefined, undefined, undefined, 1, 2]) };
    // The grammar knows nothing of names declared twice, or of where a missing semicolon joins two statements.
    if (isValid(program)) return program;
  }
}
