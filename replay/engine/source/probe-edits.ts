// The text that coverage and time travel add to a function.
import type { AnyNode } from 'acorn';
import type { Unit } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import type { FunctionNode } from '../../../instrument/syntax/parse.js';
import { namesAt, type Site, sitesOf } from './probe-sites.js';

/** What goes before a node, and after it. */
export type Wrapping = [before: string, after: string];

export interface ProbeEdits {
  around(node: AnyNode): Wrapping | undefined;
  /** Within the braces of a function's body. */
  within(node: FunctionNode): Wrapping;
}

const isStatement = ({ type }: AnyNode): boolean => /Statement$|Declaration$/.test(type);

/** `if (a) b();` → `if (a) {probe; b();}` */
function beforeStatement(node: AnyNode, probe: string, { parents }: Outline): Wrapping {
  return /^(BlockStatement|SwitchCase)$/.test(parents.get(node)?.type ?? '') ? [`${probe};`, ''] : [`{${probe};`, '}'];
}

export function coverageEdits(outline: Outline, engine: string): ProbeEdits {
  const { before, otherwise } = sitesOf(outline);
  const probe = ({ number }: Site): string => `${engine}.reach(${number})`;
  return {
    around(node) {
      const site = before.get(node);
      if (site && !isStatement(node)) return [`(${probe(site)},`, ')'];
      const [open, close] = site ? beforeStatement(node, probe(site), outline) : ['', ''];
      const parent = outline.parents.get(node);
      const missing = parent?.type === 'IfStatement' && parent.consequent === node ? otherwise.get(parent) : undefined;
      if (missing) return [`{${open}`, `${close}}else ${probe(missing)};`];
      return site && [open, close];
    },
    within: () => ['', ''],
  };
}

export function travelEdits(outline: Outline, engine: string): ProbeEdits {
  const { before, end } = sitesOf(outline);
  const FRAME = `${engine}Frame`;
  const enter = ({ names }: Unit): string =>
    `${engine}.enter(${JSON.stringify(names[0] ?? '').replace(/[\u2028\u2029]/g, ' ')})`;
  const place = (site: Site, frame = FRAME): string => {
    const { own, free } = namesAt(site);
    const cases = [...own, ...free].map(({ name }, i) => `case ${i}:return ${name};`);
    return `${site.number},${frame},${engine}At=>{switch(${engine}At){${cases.join('')}}}`;
  };
  return {
    around(node) {
      const parent = outline.parents.get(node);
      const site = before.get(parent?.type === 'ReturnStatement' ? parent : node);
      if (!site) return undefined;
      if (isStatement(node)) {
        const isBare = node.type === 'ReturnStatement' && !node.argument;
        return beforeStatement(node, `${engine}.${isBare ? 'returns' : 'look'}(${place(site)})`, outline);
      }
      if (parent?.type === 'ReturnStatement') return [` ${engine}.returns(${place(site)},(`, '))'];
      // An arrow's body is both its only statement and what it returns.
      return parent === site.unit.node
        ? [`${engine}.returns(...${engine}.look(${place(site, enter(site.unit))}),(`, '))']
        : undefined;
    },
    within(node) {
      const site = end.get(node.body);
      return [
        `;const ${FRAME}=${enter(outline.unitOf.get(node) as Unit)};`,
        site ? `;${engine}.returns(${place(site)})` : '',
      ];
    },
  };
}
