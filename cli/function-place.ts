import fs from 'node:fs';
import path from 'node:path';
import { relativePath } from '../instrument/load/package-paths.js';
import type { FunctionPlace } from '../replay/result.js';
import { UsageError } from './usage-error.js';

/** `file::name`, where the file is from the working directory or from the root. A file alone means its default export. */
export function readFunctionPlace(flag: string, text: string, root: string): FunctionPlace {
  const at = text.lastIndexOf('::');
  const written = (at < 0 ? text : text.slice(0, at)).replaceAll('\\', '/');
  const found = [process.cwd(), root]
    .map((folder) => path.resolve(folder, written))
    .find((file) => fs.existsSync(file) && fs.statSync(file).isFile());
  if (!found)
    throw new UsageError(`${flag} takes file::name, as in src/price.js::newPrice, and there is no file "${written}"`);
  return { file: relativePath(root, fs.realpathSync(found)), name: (at >= 0 && text.slice(at + 2)) || 'default' };
}
