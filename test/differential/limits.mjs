// The known limits: all that a run or a replay may do otherwise than the bare run. docs/limits.md lists them too.
import { parse } from 'acorn';

const OWN_PROXY = /(?<!kit\s*\.\s*)\bproxy\b/;

/** The causes for which a replay may be incomplete: what its first difference says, and what the program must hold. */
const INCOMPLETE = {
  "an object's prototype is a Proxy of own code": [/needs an object that the recorded call made/, OWN_PROXY],
  'a promise is resolved with a Proxy of own code': [/did not call trace\('get'\)/, OWN_PROXY],
  'arithmetic on a private field converts an outside object': [/called .*#own\[Symbol\(Symbol.toPrimitive/, /#own/],
  'arithmetic on an inherited property converts an outside object': [
    /(the |prototype\.)run\[Symbol\(Symbol.toPrim/,
    /run/,
  ],
  'a global that sloppy code leaked is deleted': [/true|false/, /delete\W+leaked/],
  'text that replay edits is used as a value, or quoted in a message': [
    /\$seam|\(delete |(\(intermediate value\)){2}/,
    /function|=>|class/,
  ],
  "an outside parent's accessor is reached through super": [/called the [gs]et lazy/, /super/],
};

export function isToleratedCause({ message, recorded, actual }, source) {
  const said = [message, recorded, actual].join('\n');
  return Object.values(INCOMPLETE).some(([difference, program]) => difference.test(said) && program.test(source));
}

/** The agent says so, and the function runs unrecorded. */
export const UNRECORDABLE =
  /cannot be recorded, because (a parameter's default and the body|it declares the function|it calls an optional chain)/;

/** Our frames lie between the program's only where we make a call or take an iterator's step in the engine's place. */
export const STANDING_IN = /\b(perform|relay|plainly|(?:_?Hooks|Current)\.args|toKey) \(/;

/** V8 infers a name for an anonymous function from the words around it. In a tangle it may lose that name. */
export const isLostName = (bare, other) =>
  /^(new |\S+\.\S+\.)/.test(bare) && /^(new |\w+\.)?(<anonymous> \(\))?$/.test(other);

const NOT_ITERABLE = /is not (async )?iterable/;
const OURS = /\$_|seam/;

export function isReworded(bare, other, source) {
  // Where V8 quotes a function's text in a message, it quotes the rewritten text.
  if (/=>|\) ?\{|class/.test(bare) && /let \$_|static\{__seam|<omitted>/.test(other)) return true;
  // For `yield*`, its wording depends on the statements around, and on which variables it keeps in registers.
  if (!/yield\W*\*/.test(source) || OURS.test(other)) return false;
  const failed = [bare, other].every((message) => NOT_ITERABLE.test(message) || /is not a /.test(message));
  return failed && [bare, other].some((message) => /yield\* |cannot read property Symbol/.test(message));
}

function nodesOf(node) {
  const children = Object.values(node).flatMap((value) => (Array.isArray(value) ? value : [value]));
  return [node, ...children.filter((child) => typeof child?.type === 'string').flatMap(nodesOf)];
}

/** Operations that have no position of their own: V8 blames whatever came before, and that may now be a hook. */
function isUnplaced(node) {
  if (node.type === 'UnaryExpression') return node.operator === 'delete';
  if (node.type === 'AssignmentExpression') return node.operator !== '=';
  if (node.type === 'MemberExpression') return node.computed;
  return /^(SpreadElement|(Array|Object)Pattern|For(In|Of)Statement|(Update|Yield)Expression)$/.test(node.type);
}

/** Whether a frame has only moved to another line of the same statement, at such an operation. */
export function isNearbyLine(bare, other, source) {
  const sourceType = source.startsWith('import') ? 'module' : 'commonjs';
  const nodes = nodesOf(parse(source, { ecmaVersion: 'latest', sourceType, locations: true }));
  const holds = ({ loc }, line) => loc.start.line <= line && line <= loc.end.line;
  const head = (node) => (node.body ? { loc: { start: node.loc.start, end: node.body.loc.start } } : node);
  const isStatement = ({ type }) => /(?<!Block|Try)Statement$|VariableDeclaration|Function|PropertyDef/.test(type);
  const around = (node) =>
    nodes.findLast((each) => isStatement(each) && each.start <= node.start && node.end <= each.end);
  // A statement's own position hides that of its first operation, which is now a hook.
  const begins = (node) => /^(If|Switch|Return|Throw)S/.test(node.type) && node.loc.start.line === bare;
  const first = nodes.filter(begins).map((node) => node.test ?? node.discriminant ?? node.argument);
  if (first.some((node) => node?.loc.start.line === other)) return true;
  // Defining a class has no position, so the frame beneath its static initializers shows some earlier line.
  if (bare < other && nodes.some((node) => /^Class[DE]/.test(node.type) && holds(head(node), other))) return true;
  const candidates = nodes.filter((node) => isUnplaced(node) && holds(head(node), other));
  // V8 gives a failure to spread an optional chain no position at all, which reads as line 1.
  return candidates.some((node) => bare === 1 || holds(around(node), bare));
}
