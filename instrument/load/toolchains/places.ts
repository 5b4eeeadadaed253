// Where a project has its compiler and its tsconfig.json.
import fs from 'node:fs';
import path from 'node:path';
import { nearestPackage } from '../working-path.js';

export function nearestTsconfig(folder: string): string | undefined {
  const file = path.join(folder, 'tsconfig.json');
  if (fs.existsSync(file)) return file;
  return path.dirname(folder) === folder ? undefined : nearestTsconfig(path.dirname(folder));
}

/** The folder from which a compiler can be imported. At a workspace's root, only a member may have it installed. */
export function compilerHome(name: string, root: string): string | undefined {
  if (nearestPackage(name, root)) return root;
  const workspace = (require('../workspace.js') as typeof import('../workspace.js')).workspaceOf(root);
  return workspace?.root === root ? workspace.members.find((member) => nearestPackage(name, member)) : undefined;
}
