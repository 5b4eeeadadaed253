import fs from 'node:fs';
import path from 'node:path';
import { EXTENSION } from './format.js';

/** Makes the dump folder, and has git ignore the dumps: they hold production data. */
export function prepareFolder(folder: string): void {
  fs.mkdirSync(folder, { recursive: true });
  const ignoreFile = path.join(folder, '.gitignore');
  if (fs.existsSync(ignoreFile)) return;
  try {
    // The user may have named a folder that also holds files of their own, which git must go on seeing.
    const holdsOnlyDumps = fs.readdirSync(folder).every((name) => name.endsWith(EXTENSION));
    fs.writeFileSync(ignoreFile, holdsOnlyDumps ? '*\n' : `/*${EXTENSION}\n/.gitignore\n`, { flag: 'wx' });
  } catch (error) {
    // Another process was first, or the folder cannot be written, which writing the dump will report.
    // A full disk leaves the file empty, and it would never be tried again.
    if (/^(ENOSPC|EDQUOT|EFBIG)$/.test((error as NodeJS.ErrnoException).code ?? ''))
      fs.rmSync(ignoreFile, { force: true });
  }
}

/** The dumps in a folder, oldest first. */
export function dumpsIn(folder: string): string[] {
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.name.endsWith(EXTENSION) && !entry.isDirectory())
    .map((entry) => path.join(folder, entry.name))
    .sort();
}
