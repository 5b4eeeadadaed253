// The known limits: all that a run or a replay may do otherwise than the bare run. docs/fidelity.md lists them too.
import { parse } from 'acorn';

/** The causes for which a replay may be incomplete. */
export const INCOMPLETE = [];

/** The agent says so, and the function runs unrecorded. */
export const UNRECORDABLE = /cannot be recorded, because (a parameter's default and the body|it declares the function)/;

/** Our frames lie between the program's where we make a call in the engine's place: see agent/recorder. */
export const STANDING_IN = /recorder\/(relays|properties|iteration|conversions|generators|thenables|hooks)\.js/;

const NOT_ITERABLE = /is not (async )?iterable/;
const OURS = /\$_|seam/;

/** For `yield*`, V8's wording depends on the statements around it and on which variables it keeps in registers. */
export function isRewordedDelegation(bare, other, source) {
  const delegates = /yield\s*\*/.test(source) && [bare, other].some((message) => message.includes('yield* '));
  return (
    delegates &&
    !OURS.test(other) &&
    [bare, other].every((message) => NOT_ITERABLE.test(message) || /is not a/.test(message))
  );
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
