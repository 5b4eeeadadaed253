// The rule file that `init` writes.
import path from 'node:path';
import { findPackage, leadsOut, relativePath, splitPackagePath } from '../../instrument/load/package-paths.js';
import { siblingsOf } from '../../instrument/load/siblings.js';
import { nearestPackage } from '../../instrument/load/working-path.js';

/** A window of one call keeps every failure, where the first N would be used up by errors that the app handles. */
const RULES = [
  { route: '/**', status: '5xx', history: -1 },
  { method: '**::*', unnamed: true, additivity: 'auto', exception: '*', history: -1 },
];

/** The sibling packages that are not own code already. A package manager may install a copy of one under the root. */
export function includedSiblings(root: string): string[] {
  const isOwn = (folder: string): boolean => {
    const file = relativePath(root, folder);
    return !leadsOut(file) && !splitPackagePath(file);
  };
  return [...siblingsOf(root)]
    .filter(([name, folder]) => !isOwn(findPackage(root, name) ?? folder))
    .map(([name]) => name)
    .sort();
}

/** A file of seam-agent, as the project reaches it. In a monorepo, the package is often installed in a folder above. */
export function installedFile(root: string, file: string): string {
  return path.join(nearestPackage('seam-agent', root) ?? path.join(root, 'node_modules/seam-agent'), file);
}

export function starterText(root: string, include: string[]): string {
  const $schema = relativePath(root, installedFile(root, 'config.schema.json')).replace(/^(?=node_modules)/, './');
  return `${JSON.stringify({ $schema, rules: RULES, ...(include.length > 0 && { include }) }, null, 2)}\n`;
}
