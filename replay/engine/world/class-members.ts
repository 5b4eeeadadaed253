// Which members of a class are as they were recorded, and which must come from today's source.
import { privateKey } from '../../../instrument/rewrite/members.js';
import type { Unit } from '../../../instrument/syntax/model.js';
import { type ClassNode, type NodeOf, staticKey } from '../../../instrument/syntax/parse.js';
import type { Module } from '../program.js';
import { isAssigned, usesOfMember } from '../source/constancy.js';
import { pairBy } from '../source/correspondence.js';
import { fingerprint } from '../source/fingerprint.js';

export interface Member {
  index: number;
  node: NodeOf<'MethodDefinition' | 'PropertyDefinition'>;
  /** With `#` for a private one. Undefined where it is computed. */
  key: string | undefined;
  /** For a private one: what the recording calls it, and what today's source does. */
  recordedAs?: string;
  knownAs?: string;
  /** A field that is new, or a constant that was edited. */
  fromSource: boolean;
}

function listOf(unit: Unit): Member[] {
  return (unit.node as ClassNode).body.body.flatMap((node, index) =>
    node.type === 'StaticBlock' ? [] : { index, node, key: staticKey(node), fromSource: false },
  );
}

export function membersOf(module: Module, unit: Unit): Member[] {
  const { pairs, outline } = module;
  const members = listOf(unit);
  const old = pairs?.unitBefore(unit);
  const before = new Map<Member, Member>();
  if (pairs && old?.kind === 'class') {
    const [olds, news] = [listOf(old), [...members]];
    const sort = ({ node }: Member): string => `${node.type} ${node.static} ${'kind' in node ? node.kind : ''}`;
    const text = (member: Member, isOld: boolean): string | undefined =>
      member.key?.startsWith('#') || member.key === undefined
        ? sort(member) +
          fingerprint(member.node.value, isOld ? pairs.old : outline, { nameOf: () => '_', enters: () => false })
        : undefined;
    const byName = pairBy(olds, news, (member) => member.key && sort(member) + member.key);
    for (const [then, now] of [...byName, ...pairBy(olds, news, text)]) before.set(now, then);
  }
  for (const member of members) {
    const { node, key } = member;
    const then = before.get(member);
    if (key?.startsWith('#')) {
      member.knownAs = privateKey(unit, key.slice(1));
      member.recordedAs = old && then?.key ? privateKey(old, then.key.slice(1)) : old ? undefined : member.knownAs;
    }
    if (node.type !== 'PropertyDefinition' || !pairs || !old || pairs.same) continue;
    const edited = !then || pairs.differs(then.node.value, node.value, () => false);
    const isConstant = (): boolean => !usesOfMember(key ?? '', outline).some((use) => isAssigned(use, outline));
    member.fromSource = edited && (!then || node.static || (node.value?.type === 'Literal' && isConstant()));
  }
  return members;
}
