import type { AnyNode } from 'acorn';
import type { NodeOf } from '../syntax/parse.js';
import { assertedArguments, quotesItself } from './assertions.js';
import type { Emitter, Visitors } from './emitter.js';
import { withWords } from './inferred-names.js';
import { iterated } from './iterated.js';
import { IDLE } from './marker.js';
import { access, isPrivate } from './members.js';
import { printAsV8 } from './print.js';
import { withSuper } from './super.js';
import { calleeWording } from './wording.js';

type Call = NodeOf<'CallExpression' | 'NewExpression'>;

/** `(a, b)` → `(frame.arg(a), frame.last(b))`. The last argument's hook is the moment before the call. */
function argumentList(node: Call, out: Emitter): string {
  const { text } = out;
  // V8 places a call at its name, or else at its parenthesis.
  const { callee } = node;
  const named =
    node.type === 'NewExpression' || (callee.type === 'Identifier' && callee.start === node.start && !node.optional);
  const place = named ? callee.start : text.tokenAfter(callee.end);
  let position = Math.max(place, callee.end);
  const lead = text.gap(callee.end, position);
  const args = node.arguments.map((arg, i) => {
    const last = i === node.arguments.length - 1;
    const gap = text.gap(position, arg.start);
    position = arg.end;
    if (quotesItself(node, out.outline)) return gap + assertedArguments(node, out.through(arg, 'last'), out.outline);
    if (arg.type !== 'SpreadElement') return gap + out.through(arg, last ? 'last' : 'arg');
    const { argument } = arg;
    const spread = iterated(argument, out, 'args', Number(last));
    return `${gap}...(${text.gap(arg.start, argument.start)}${spread}${text.gap(argument.end, arg.end)})`;
  });
  return `${lead}${text.at(place)}(${args.join(',')}${text.gap(position, node.end)})`;
}

/** The hook that takes a callee. V8 prints its text if the result is no function. */
function calleeHook(node: Call, out: Emitter, name: string, ...args: (string | number)[]): string {
  const wording = calleeWording(node, out);
  // A recorded run knows its callee from the site, and needs no mark.
  if (!wording && out.place.mode === 'twin') return out.hook(name, ...args);
  return out.worded(wording ?? [printAsV8(node.callee), 'as-given'], name, ...args);
}

/** `a.b(c)` → `frame.result(frame.method(a, "b", site).b(frame.last(c)))` */
function call(node: Call, out: Emitter): string {
  const { callee } = node;
  const { text } = out;
  const isMember = callee.type === 'MemberExpression' && node.type === 'CallExpression';
  const site = [out.site(callee, isMember ? callee.property.start : node.start), ...(node.arguments.length ? [] : [1])];
  const hook = (name: string, ...args: string[]): string => calleeHook(node, out, name, ...args, ...site);
  const lead = text.gap(node.start, callee.start);

  if (callee.type === 'Super') {
    const parent = out.hook('parent', 'new.target', ...site);
    return out.hook('result', `(${parent},${text.of(callee)}${argumentList(node, out)})`);
  }
  let first = '';
  let head: string;
  if (node.type === 'NewExpression') head = `new(${lead}${hook('create', out.value(callee))})`;
  else if (!isMember) {
    const value = lead + out.value(callee);
    const spilled = out.spills(callee, value) && out.spills(node, value);
    if (spilled) first = `${out.temporary('v')}=${value},`;
    head = hook('callee', spilled ? out.temporary('v') : value);
  } else if (out.held.has(callee)) head = lead + hook('bound', out.value(callee), receiverOf(callee, out));
  else if (callee.object.type === 'Super') head = lead + hook('bound', withSuper(callee, false, out), 'this');
  else head = lead + access(callee, out, (...args) => hook(isPrivate(callee) ? 'methodPrivate' : 'method', ...args));
  const named = node.type === 'CallExpression' && node.arguments.some((arg) => out.namers.has(arg));
  if (named || (isMember && callee.start > node.start)) head = `(${head})`;
  const emitted = out.after(node, 'result', text.at(node.start) + head + argumentList(node, out));
  if (first) return `(${first}${emitted})`;
  return named ? withWords(callee, node, emitted) : emitted;
}

function receiverOf(callee: NodeOf<'MemberExpression'>, out: Emitter): string {
  return callee.object.type === 'Super' ? 'this' : out.temporary(`o${callee.end}`);
}

/** `a?.b.c` → `((t = a) == null ? void 0 : t.b.c)`, since a hook around a link would end the short cut. */
export function chain(
  node: NodeOf<'ChainExpression'>,
  out: Emitter,
  ending: { skipped: string; emit(last: AnyNode): string } = { skipped: 'void 0', emit: (last) => out.emit(last) },
): string {
  const links: NodeOf<'MemberExpression' | 'CallExpression'>[] = [];
  for (let link: AnyNode = node.expression; link.type === 'MemberExpression' || link.type === 'CallExpression'; ) {
    links.unshift(link);
    out.linked.add(link);
    link = link.type === 'MemberExpression' ? link.object : link.callee;
  }
  const value = out.temporary('t');
  let tests = '';
  for (const link of links.filter(({ optional }) => optional)) {
    const base = link.type === 'MemberExpression' ? link.object : link.callee;
    if (link.type === 'CallExpression' && base.type === 'MemberExpression' && base.object.type !== 'Super') {
      out.held.set(base.object, `(${receiverOf(base, out)}=${out.value(base.object)})`);
    }
    tests += `(${value}=${out.value(base)})===null||${value}===void 0||`;
    out.held.set(base, value);
  }
  return `(${tests.slice(0, -2)}?${ending.skipped}:${ending.emit(node.expression)})`;
}

/** A template's strings reach only the tag, so an outside tag is called through the hook. */
function tagged(node: NodeOf<'TaggedTemplateExpression'>, out: Emitter): string {
  const { tag, quasi } = node;
  const site = out.site(tag, node.start);
  const wording = calleeWording(node, out) ?? [printAsV8(tag), 'as-given'];
  const hook = (name: string, ...args: string[]): string => out.worded(wording, name, ...args, site);
  const { text } = out;
  const applied = (head: string): string =>
    `(${text.gap(node.start, tag.start)}${head}${text.gap(tag.end, quasi.start)}${out.copy(quasi)})`;
  if (tag.type !== 'MemberExpression') return applied(hook('tag', out.value(tag)));
  if (tag.object.type === 'Super') {
    // The idle hook knows nothing of a receiver.
    const value = out.temporary('t');
    const fn = `(${value}=${withSuper(tag, false, out)},${out.current}?${value}:${IDLE}.bound(${value},this))`;
    return applied(out.worded(wording, 'tag', fn, site, 'this'));
  }
  const field = (...args: string[]): string => out.worded(wording, 'getPrivate', ...args);
  return applied(access(tag, out, isPrivate(tag) ? field : (...args) => hook('tagMethod', ...args)));
}

function dynamicImport(node: NodeOf<'ImportExpression'>, out: Emitter): string {
  const site = out.site({ ...node, type: 'Identifier', name: 'import' }, node.start);
  const last = node.options ?? node.source;
  const text = out.copy(node, (child) => out.through(child, child === last ? 'last' : 'arg'));
  return out.hook('result', `(${out.hook('importing', site)},${text})`);
}

export const calls: Visitors = {
  CallExpression: call,
  NewExpression: call,
  ChainExpression: chain,
  TaggedTemplateExpression: tagged,
  ImportExpression: dynamicImport,
};
