import { pathToFileURL } from 'node:url';

/** What `createHook` of import-in-the-middle needs in order to wrap these packages and no other module. */
export function importWrapperUrls(packages: string[]): { createHookUrl: string; meta: object; include: string[] } {
  const urlOf = (name: string): string => pathToFileURL(require.resolve(`import-in-the-middle/${name}`)).href;
  return {
    createHookUrl: urlOf('create-hook.mjs'),
    meta: { url: urlOf('hook.mjs') },
    include: packages.flatMap(spellingsOf),
  };
}

/** The specifiers that name one entry point: `lodash/chunk` is imported as `lodash/chunk.js`, `fs` as `node:fs`. */
export function spellingsOf(name: string): string[] {
  const { isBuiltin } = require('node:module') as typeof import('node:module');
  if (isBuiltin(name)) {
    const bare = name.replace(/^node:/, '');
    return isBuiltin(bare) ? [bare, `node:${bare}`] : [name];
  }
  if (!/^(?:@[^/]+\/)?[^@/][^/]*\/./.test(name)) return [name];
  const stem = name.replace(/\.js$/, '');
  return [stem, `${stem}.js`, `${stem}/index.js`];
}
