// The few edits that replay makes to a function's text. Nothing moves to another line.
import type { AnyNode } from 'acorn';
import { privateKeyAt } from '../../../instrument/rewrite/members.js';
import type { Unit } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import {
  type ClassNode,
  childrenOf,
  type FunctionNode,
  isClass,
  isFunction,
  type NodeOf,
} from '../../../instrument/syntax/parse.js';
import type { ReplayRequest } from '../../result.js';
import { decisionEdit } from './decisions.js';
import { coverageEdits, travelEdits } from './probe-edits.js';

/** The names by which the edits reach the engine, and the class being defined. */
export const ENGINE = '$seam';
export const CLASS = '$seamClass';
export const META = '$seamMeta';

export interface Edit {
  start: number;
  end: number;
  text: string;
}

export interface Variant {
  /** Count steps as the recorder did: the recording has events that are timed by them. */
  steps: boolean;
  /** Let every function entry stop a halted replay. Left out under a debugger, which would step on it. */
  guards: boolean;
  /** Mark where the code decides on a value, so that it can go on with values that are not known. */
  decisions: boolean;
  probes: ReplayRequest['probes'];
  /** Instances with private fields must be made without running constructors. */
  blanks: boolean;
  /** For a class, by their place in it: the fields to initialize even then, and the private methods to impersonate. */
  keptFields: number[];
  hiddenMethods: number[];
}

export const isLiteralFunction = (node: AnyNode): boolean => isFunction(node) || isClass(node);

/** Where the function's own statements begin, after any directives, and with `running`, after any functions. */
export function firstStatement({ body }: FunctionNode, running = false): number {
  if (body.type !== 'BlockStatement') return body.start;
  const isSkipped = (node: AnyNode): boolean =>
    ('directive' in node && node.directive !== undefined) || (running && isFunction(node));
  return body.body.find((node) => !isSkipped(node))?.start ?? body.end - 1;
}

export function editsFor(outline: Outline, top: AnyNode, variant: Variant): Edit[] {
  const edits: Edit[] = [];
  const { code } = outline.source;
  const insert = (at: number, text: string): void => void edits.push({ start: at, end: at, text });
  const replace = ({ start, end }: { start: number; end: number }, text: string): void => {
    edits.push({ start, end, text: text.padEnd(end - start) + code.slice(start, end).replace(/[^\n]/g, '') });
  };
  const around = (node: AnyNode, before: string, after: string): void => {
    insert(node.start, before);
    visit(node);
    insert(node.end, after);
  };

  const probes = variant.probes && (variant.probes === 'travel' ? travelEdits : coverageEdits)(outline, ENGINE);

  function visitFunction(node: FunctionNode): void {
    const unit = outline.unitOf.get(node) as Unit;
    // Its own name must lead to the recorded function, not to this copy.
    if (node === top && node.id) replace(node.id, '');
    for (const param of node.params) visit(param);
    const isInit = unit.kind === 'constructor' && unit.owner?.node === top && variant.blanks;
    const parent = isInit && (top as ClassNode).superClass ? `super(...${ENGINE}.blankArguments);` : '';
    const blank = isInit ? `if(${ENGINE}.blank){${parent}return}` : '';
    const step = variant.steps || variant.guards ? `${ENGINE}.step()` : '';
    if (node.body.type !== 'BlockStatement') {
      around(node.body, step && `(${step},`, step && ')');
      return;
    }
    const [opening, closing] = probes?.within(node) ?? ['', ''];
    const first = firstStatement(node);
    if (blank || step || opening) insert(first, `;${blank}${step};${opening}`);
    for (const statement of node.body.body) visit(statement);
    if (closing) insert(node.body.end - 1, closing);
  }

  function visitMember(member: ClassNode['body']['body'][number], index: number): void {
    if (member.type === 'StaticBlock') {
      // What it did is in the recorded state of the class.
      if (member.body.length > 0) insert(member.body[0].start, 'if(false){');
      if (member.body.length > 0) insert(member.end - 1, '}');
      return;
    }
    const { key, value } = member;
    if (variant.hiddenMethods.includes(index) && key.type === 'PrivateIdentifier') {
      insert(member.start, `${member.static ? 'static ' : ''}get #${key.name}(){return ${CLASS}.method(${index})}`);
      replace(key, `[${CLASS}.key(${index})]`);
    } else if (member.computed) around(key, `${CLASS}.key(${index},()=>(`, '))');
    if (!value) return;
    if (member.type === 'MethodDefinition' || isLiteralFunction(value)) visit(value);
    else if (member.static) around(value, `${CLASS}.postpone(${index},()=>(`, '))');
    else if (variant.blanks && !variant.keptFields.includes(index)) around(value, `${ENGINE}.blank?void 0:(`, ')');
    else visit(value);
    if (member.type === 'PropertyDefinition' && code[member.end - 1] !== ';') insert(member.end, ';');
  }

  function visitTopClass(node: ClassNode): void {
    if (node.superClass) around(node.superClass, `${CLASS}.parent(()=>(`, '))');
    const accessors = node.body.body.flatMap((member, index) => {
      if (member.type === 'StaticBlock' || member.key.type !== 'PrivateIdentifier') return [];
      const field = `o.#${member.key.name}`;
      return `${index}:[o=>${field},(o,v)=>{${field}=v}]`;
    });
    if (accessors.length > 0) insert(node.body.start + 1, `static{${CLASS}.privates({${accessors}})}`);
    node.body.body.forEach(visitMember);
  }

  /** A closure that is compiled apart from its class cannot name that class's private fields. */
  function isOrphaned(id: NodeOf<'PrivateIdentifier'>): boolean {
    for (let node: AnyNode | undefined = id; node; node = node === top ? undefined : outline.parents.get(node)) {
      const names = isClass(node) ? node.body.body.map((member) => ('key' in member ? member.key : undefined)) : [];
      if (names.some((key) => key?.type === 'PrivateIdentifier' && key.name === id.name)) return false;
    }
    return true;
  }

  function visit(node: AnyNode): void {
    const wrapping = node === top ? undefined : probes?.around(node);
    const deciding = variant.decisions && node !== top ? decisionEdit(node, outline, ENGINE) : undefined;
    if (wrapping) insert(node.start, wrapping[0]);
    if (deciding) insert(node.start, deciding[0]);
    edit(node);
    if (deciding) insert(node.end, deciding[1]);
    if (wrapping) insert(node.end, wrapping[1]);
  }

  function edit(node: AnyNode): void {
    if (isFunction(node)) visitFunction(node);
    else if (node === top && isClass(node)) visitTopClass(node);
    // A variable cannot be deleted, but here it is a property.
    else if (
      node.type === 'UnaryExpression' &&
      node.operator === 'delete' &&
      outline.bindingOf.get(node.argument) &&
      node.argument.type === 'Identifier'
    )
      replace(node, ' false');
    else if (node.type === 'MetaProperty' && node.meta.name === 'import') replace(node, META);
    else if (
      node.type === 'MemberExpression' &&
      node.property.type === 'PrivateIdentifier' &&
      isOrphaned(node.property)
    ) {
      const key = JSON.stringify(privateKeyAt(node.property, { outline }));
      insert(node.start, `${ENGINE}.field(`);
      visit(node.object);
      const dot = code.lastIndexOf(node.optional ? '?.' : '.', node.property.start);
      replace(
        { start: dot, end: node.end },
        `,${key})${node.optional ? '?' : ''}.${isCallee(node) ? 'method' : 'value'}`,
      );
    } else if (node.type === 'AwaitExpression' && variant.steps) around(node.argument, ` ${ENGINE}.away((`, '))');
    else if (node.type === 'YieldExpression' && variant.steps && !node.delegate) {
      insert(node.start, `${ENGINE}.resumed(`);
      if (node.argument) visit(node.argument);
      insert(node.end, ')');
    } else {
      if (node.type === 'ImportExpression') replace({ start: node.start, end: node.start + 6 }, `${ENGINE}.import`);
      for (const child of childrenOf(node)) {
        if (node.type === 'CatchClause' && child === node.body) visitCatch(node);
        if (node.type === 'ForOfStatement' && node.await && child === node.body && variant.steps) {
          around(child, `{${ENGINE}.step();`, '}');
        } else visit(child);
      }
    }
  }

  function visitCatch({ param, body }: NodeOf<'CatchClause'>): void {
    const error = param?.type === 'Identifier' ? param.name : `${ENGINE}Error`;
    if (!param) insert(body.start, `(${error})`);
    insert(body.start + 1, param && param.type !== 'Identifier' ? `${ENGINE}.step();` : `${ENGINE}.caught(${error});`);
  }

  function isCallee(node: AnyNode): boolean {
    const parent = outline.parents.get(node);
    return parent?.type === 'CallExpression' && parent.callee === node;
  }

  const member = outline.unitOf.get(top)?.member;
  if (member?.computed) replace(member.key, '0');
  visit(top);
  return edits;
}
