import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const DIST = path.resolve(__dirname, '../..');

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Versions of Node disagree on which characters of a path they percent-encode in a script's URL. */
export function urlPattern(url: string): string {
  return url.replace(/%[0-7][0-9A-F]|[^\w/%]/gi, (part) => {
    const character = decodeURIComponent(part);
    const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0');
    return `(?:${escapePattern(character)}|%${code})`;
  });
}

/** Patterns for the URLs of the scripts in which a debugger must not stop: Node's, ours and our dependencies'. */
export function hiddenScripts(): string[] {
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(DIST, '../package.json'), 'utf8'));
  // A scope stands for all of its packages, which use one another.
  const packages = Object.keys(dependencies).map((name) => escapePattern(name.split('/')[0]));
  return ['^(?!file:)', `^${urlPattern(pathToFileURL(DIST).href)}/`, `/node_modules/(?:${packages.join('|')})/`];
}
