import fs from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import path from 'node:path';
import querystring from 'node:querystring';
import type { Settings } from '../config/settings.js';
import { Refusal } from '../error.js';
import { after, type Call } from '../request/call.js';
import { type Source, tell } from '../source.js';

type Folder = NonNullable<Settings['static']>[number];

/** Hidden files hold keys and dumps, and a mock file may hold an upstream's credentials. */
const PRIVATE = /^\.(?!well-known$)|^seam\.(?:mock|config)\.|\.seam$/i;

/** The real path of what is served under this name. A link is followed only where it stays within the folder. */
async function find(folder: string, name: string): Promise<{ file: string; isFolder: boolean } | undefined> {
  try {
    const root = await fs.realpath(folder);
    const file = await fs.realpath(path.join(root, name));
    const within = path.relative(root, file);
    if (path.isAbsolute(within) || within.split(path.sep).some((part) => PRIVATE.test(part))) return undefined;
    const stats = await fs.stat(file);
    return stats.isFile() || stats.isDirectory() ? { file, isFolder: stats.isDirectory() } : undefined;
  } catch {
    return undefined;
  }
}

function sendFile({ req }: Call, res: ServerResponse, file: string): Promise<boolean> {
  const send = require('send') as typeof import('send');
  tell(res, 'static');
  return new Promise((resolve, reject) => {
    res.once('close', () => resolve(true));
    send(req, encodeURIComponent(file), { dotfiles: 'allow', index: false })
      .on('error', (error) => reject(new Refusal(error.status ?? 500, 'the file cannot be sent as it was asked for')))
      .pipe(res);
  });
}

export class StaticFolders implements Source {
  constructor(private readonly folders: Folder[]) {}

  async answer(call: Call, res: ServerResponse): Promise<boolean> {
    const { method, url, headers } = call.request;
    if (method !== 'GET' && method !== 'HEAD') return false;
    for (const { prefix, folder, fallback } of this.folders) {
      const rest = after(prefix, call.path);
      if (rest === undefined) continue;
      const name = querystring.unescape(rest);
      if (name.includes('\0') || name.split(/[\\/]/).includes('..'))
        throw new Refusal(403, 'the path leads out of its folder');
      const found = await find(folder, name);
      const index = found?.isFolder ? await find(folder, `${name}/index.html`) : undefined;
      if (index && !call.path.endsWith('/')) {
        // The page's relative links need the slash. A relative location also holds behind a rewrite or a mount.
        tell(res, 'static');
        res.writeHead(302, { location: `./${url.replace(/^[^?]*\/([^?]*)/, '$1/')}` }).end();
        return true;
      }
      const isPage = fallback !== undefined && headers.accept?.includes('text/html');
      const chosen =
        index ?? (found?.isFolder ? undefined : found) ?? (isPage ? await find(folder, fallback) : undefined);
      if (chosen && !chosen.isFolder) return sendFile(call, res, chosen.file);
    }
    return false;
  }

  covers(): boolean {
    return false;
  }

  routes(): string[] {
    return this.folders.map(({ prefix }) => `GET ${prefix.replace(/\/?\**$/, '/*')}`);
  }
}
