// Runs a mock file anew, with the project's files that it loads.
import fs from 'node:fs';
import nodeModule from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { MARK, marked } from './fresh-imports.js';

const OWN_FOLDER = path.resolve(__dirname, '../..') + path.sep;
let loads = 0;
let importedUrls: (() => string[]) | undefined;

/** Gives a function that tells the marked URLs which have been imported. */
function hookImports(): () => string[] {
  const urls: string[] = [];
  if (nodeModule.registerHooks) {
    nodeModule.registerHooks({
      resolve(specifier, context, next) {
        const resolved = marked(specifier, context.parentURL, next(specifier, context));
        if (resolved.url.includes(MARK)) urls.push(resolved.url);
        return resolved;
      },
    });
    return () => urls;
  }
  const { port1, port2 } = new MessageChannel();
  nodeModule.register(pathToFileURL(require.resolve('./fresh-imports.js')), {
    data: { port: port2 },
    transferList: [port2],
  });
  return () => {
    for (let got = receiveMessageOnPort(port1); got; got = receiveMessageOnPort(port1)) urls.push(got.message);
    return urls;
  };
}

const isProjects = (file: string): boolean =>
  !file.startsWith(OWN_FOLDER) && !file.split(path.sep).includes('node_modules');

/** `files` holds those that it loaded before, and gets those that it loads now, even where it throws. */
export async function runScript(file: string, text: string, files: Set<string>): Promise<unknown> {
  if (/\b(?:from|import)\s*\(?['"][.#]/.test(text)) importedUrls ??= hookImports();
  const real = fs.realpathSync(file);
  for (const each of [real, ...files]) delete require.cache[each];
  const mark = `${MARK}${++loads}`;
  const loaded = new Set([real]);
  try {
    const exported = await import(pathToFileURL(real).href + mark);
    const given = 'default' in exported ? exported.default : { ...exported };
    const config = given?.__esModule && 'default' in given ? given.default : given;
    return await (typeof config === 'function' ? config() : config);
  } finally {
    for (const url of importedUrls?.() ?? []) if (url.endsWith(mark)) loaded.add(fileURLToPath(url));
    for (const each of loaded) {
      files.add(each);
      for (const { filename } of require.cache[each]?.children ?? []) if (isProjects(filename)) loaded.add(filename);
    }
  }
}
