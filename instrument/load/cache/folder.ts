import fs from 'node:fs';
import path from 'node:path';

function userCacheFolder(): string {
  const { LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (process.platform === 'win32' && LOCALAPPDATA) return LOCALAPPDATA;
  if (XDG_CACHE_HOME && path.isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  const home = process.env.HOME || (require('node:os') as typeof import('node:os')).homedir();
  return path.join(home, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

/** What the folder holds is run as code, so one that somebody else could write to is not used. */
function isPrivate(stats: fs.Stats): boolean {
  if (!stats.isDirectory()) return false;
  return process.geteuid === undefined || (stats.uid === process.geteuid() && (stats.mode & 0o022) === 0);
}

/** Gives the cache's folder, made if need be, or undefined where there can be none. */
export function openCacheFolder(root: string): string | undefined {
  try {
    const modules = path.join(root, 'node_modules');
    const folder = path.join(fs.existsSync(modules) ? path.join(modules, '.cache') : userCacheFolder(), 'seam-agent');
    if (!fs.existsSync(folder)) {
      fs.mkdirSync(path.dirname(folder), { recursive: true });
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    }
    return isPrivate(fs.lstatSync(folder)) ? folder : undefined;
  } catch {
    return undefined;
  }
}
