// The dumps that wait for a store. Their names say which: TIME-PID-THREAD-SERIAL.for-STORE-SENDER[.by-PID].seam
import fs from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';

const WAITING = /^(\d{8}T\d{9}Z-\d+-\d+-\d+)\.for-(\w+)-(\w+)(?:\.by-(\d+))?\.seam$/;

/**
 * A dump is for a store where either part agrees. So it follows its app to a URL that was corrected, and it never goes
 * to the store of another app or environment that shares the folder.
 */
export interface Tag {
  store: string;
  sender?: string;
}

export interface Waiting {
  file: string;
  /** Its name from the writer, with no tag and no extension. */
  stem: string;
  /** The pid of the process that sealed it, by renaming it. Nothing that counts is appended to it after that. */
  sealedBy?: number;
}

const digest = (text: string): string => crc32(text).toString(16).padStart(8, '0');

export function tagOf(identity: string, sender?: [app: string, environment: string]): Tag {
  return { store: digest(identity), sender: sender && digest(JSON.stringify(sender)) };
}

export function suffixOf({ store, sender }: Tag): string {
  return `.for-${store}-${sender}`;
}

/** Oldest first. */
export function waitingIn(folder: string, tag: Tag): Waiting[] {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
  return names.flatMap((name) => {
    const [, stem, store, sender, pid] = WAITING.exec(name) ?? [];
    if (!stem || (store !== tag.store && sender !== tag.sender)) return [];
    return [{ file: path.join(folder, name), stem, sealedBy: pid === undefined ? undefined : Number(pid) }];
  });
}
