// Cuts a failing program down. Starting processes is what costs, so each round tries many cuts in one batch.
import { runBatch } from './batch.mjs';
import { simplest } from './generate.mjs';
import { isValid, textOf } from './program.mjs';

const CUTS_PER_ROUND = 16;
const ROUNDS = 30;
const EXPRESSIONS = /^(e|p|obj|fn|list|iterable|class|call|chain|member|builtin|outside|promise|concise)$/;
const STATEMENTS = /^(steps?|item|statements?|loop|declaration)$/;
const family = ({ kind }) => (EXPRESSIONS.test(kind) ? 'expression' : STATEMENTS.test(kind) ? 'statement' : kind);

const nodesOf = (node) => (typeof node === 'string' ? [] : [node, ...node.parts.flatMap(nodesOf)]);

/** Cuts are `[node, replacement]`. Nodes are copied with their `origin`, so that a cut which failed is not tried again. */
function applied(node, cuts) {
  if (typeof node === 'string') return node;
  const origin = node.origin ?? node;
  const cut = cuts.find(([target]) => target === origin);
  const others = cuts.filter((each) => each !== cut);
  return cut ? applied(cut[1], others) : { ...node, origin, parts: node.parts.map((part) => applied(part, cuts)) };
}

function nearestKin(node, of = node) {
  const isKin = (part) => family(part) === family(of) && textOf(part) !== textOf(of);
  return node.parts.flatMap((part) => (typeof part === 'string' ? [] : isKin(part) ? [part] : nearestKin(part, of)));
}

/** The cuts that were not yet tried, those that save most first. */
function cutsOf({ program, tried }) {
  const cuts = nodesOf(program.tree).flatMap((node) => {
    const text = textOf(node);
    const bare = node.parts.map((part) =>
      typeof part === 'string' ? part.replace(/\/\/.*|\/\*[^*]*\*\/|\r/g, '').replace(/\s+/g, ' ') : part,
    );
    const options = [simplest(node.kind), ...nearestKin(node), { kind: node.kind, parts: bare }];
    return options
      .filter((option) => option !== undefined)
      .map((option) => ({
        cut: [node.origin ?? node, option],
        key: `${text}→${textOf(option)}`,
        saves: cost(text) - cost(textOf(option)),
      }));
  });
  const chosen = [];
  for (const { cut, key, saves } of cuts.sort((a, b) => b.saves - a.saves)) {
    if (saves <= 0 || chosen.length === CUTS_PER_ROUND) break;
    if (tried.has(key) || chosen.some((each) => each.key === key)) continue;
    if (isValid({ ...program, tree: applied(program.tree, [cut]) })) chosen.push({ cuts: [cut], key });
    else tried.add(key);
  }
  return chosen;
}

const cost = (text) => text.length + text.split('\n').length;

/** Takes failures as `runBatch` gives them, and gives each with a smaller program that has the same kind of fault. */
export async function shrink(failures) {
  const states = failures.map((failure) => ({ ...failure, tried: new Set(), promising: [] }));
  for (let round = 0; round < ROUNDS; round++) {
    const trials = states.flatMap((state) => {
      // Cuts that worked one by one mostly work together.
      const together = [state.promising, state.promising.slice(0, state.promising.length / 2)].filter(
        ({ length }) => length > 0,
      );
      return (together.length > 0 ? together.map((cuts) => ({ cuts })) : cutsOf(state))
        .map((trial) => ({
          ...trial,
          state,
          program: { ...state.program, tree: applied(state.program.tree, trial.cuts) },
        }))
        .filter(({ program }) => isValid(program));
    });
    if (trials.length === 0 && states.every(({ promising }) => promising.length === 0)) break;
    const stages = [...new Set(trials.map(({ state }) => state.fault.stage))];
    const results = await runBatch(
      trials.map(({ program }) => program),
      stages,
    );
    for (const state of states) state.promising = [];
    for (const [i, { state, program, cuts, key }] of trials.entries()) {
      const { fault } = results[i];
      if (fault?.stage !== state.fault.stage || fault.kind !== state.fault.kind) state.tried.add(key);
      else if (cost(textOf(program.tree)) < cost(textOf(state.program.tree))) Object.assign(state, { program, fault });
      else if (key) state.promising.push(...cuts);
    }
  }
  return states;
}
