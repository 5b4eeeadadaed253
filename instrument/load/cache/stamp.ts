import fs from 'node:fs';
import path from 'node:path';

/** Text that changes when the file does. */
export function fileStamp(file: string): string {
  try {
    const { size, mtimeMs } = fs.statSync(file);
    return `${size}@${mtimeMs}`;
  } catch {
    return 'none';
  }
}

/**
 * Text that changes with the code that rewrites. An install from git or a local build changes that code under one
 * version number, so the files count too.
 */
export function buildStamp(): string {
  const instrument = path.join(__dirname, '../..');
  const { version } = JSON.parse(fs.readFileSync(path.join(instrument, '../../package.json'), 'utf8'));
  const files = ['rewrite', 'syntax', 'load/source', 'load/coverage'].flatMap((part) => {
    const folder = path.join(instrument, part);
    return fs.readdirSync(folder).flatMap((name) => (name.endsWith('.js') ? [folder + path.sep + name] : []));
  });
  return [version, ...files.map(fileStamp)].join();
}
