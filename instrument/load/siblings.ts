// The packages that a project uses from its own workspace, or by a link to a folder.
import fs from 'node:fs';
import path from 'node:path';
import { findPackage, packageOf, relativePath, splitPackagePath } from './package-paths.js';
import { manifestOrNone, workspaceOf } from './workspace.js';

const AT_RUN_TIME = ['dependencies', 'optionalDependencies', 'peerDependencies'];

function dependenciesOf(folder: string, fields: string[]): [name: string, version: string][] {
  const manifest = manifestOrNone(folder);
  return fields
    .flatMap((field) => Object.entries(Object(manifest[field])))
    .filter(([name]) => packageOf(name) === name && name !== 'seam-agent')
    .map(([name, version]) => [name, String(version).trim()]);
}

/** `file:../core`, `link:../core`, `workspace:../core` or `../core`, unless that is a tarball. */
function folderNamedBy(version: string, from: string): string | undefined {
  const [, prefixed, bare] = /^(?:file|link|portal):(.+)$|^(?:workspace:)?(\.\.?[\\/].*)$/.exec(version) ?? [];
  const folder = (prefixed ?? bare) && path.resolve(from, prefixed ?? bare);
  return folder && fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? folder : undefined;
}

function findSiblings(root: string): Map<string, string> {
  const workspace = workspaceOf(root);
  const members = new Map(workspace?.members.map((folder) => [manifestOrNone(folder).name, folder]));

  function siblingFolder(name: string, version: string, from: string): string | undefined {
    const installed = findPackage(from, name);
    if (installed && !splitPackagePath(relativePath(root, installed))) return installed;
    // A member whose version does not fit is installed from the registry instead.
    const isMember = !installed || version.startsWith('workspace:');
    return folderNamedBy(version, from) ?? (isMember ? members.get(name) : undefined);
  }

  const siblings = new Map<string, string>();
  const apps = workspace?.root === root ? [root, ...workspace.members] : [root];
  const users = new Set(apps);
  for (const user of users) {
    // An app that is bundled, or run from its source, may list what it runs among its devDependencies.
    for (const [name, version] of dependenciesOf(
      user,
      apps.includes(user) ? [...AT_RUN_TIME, 'devDependencies'] : AT_RUN_TIME,
    )) {
      const folder = siblings.has(name) ? undefined : siblingFolder(name, version, user);
      if (folder === undefined || folder === root) continue;
      siblings.set(name, folder);
      users.add(folder);
    }
  }
  return siblings;
}

const known = new Map<string, Map<string, string>>();

/** Each one's folder by its name, with those that they use in turn. `root` is a real path. */
export function siblingsOf(root: string): Map<string, string> {
  const siblings = known.get(root) ?? findSiblings(root);
  known.set(root, siblings);
  return siblings;
}
