import path from 'node:path';
import { type Address, parseAddress, withVariables } from '../../recording/store/address.js';
import { suffixOf, type Tag, tagOf } from '../../recording/store/waiting.js';
import type { RuleFile } from '../config/rule-file.js';
import { nameFault } from '../config/syntax.js';
import { readFileSync } from '../disk.js';

/** The rule file's `app`, else the name in the root's package.json, else that of the root. */
export function appOf({ root, settings }: RuleFile): string {
  if (settings.app) return settings.app;
  try {
    const { name } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
    if (typeof name === 'string' && !nameFault(name)) return name;
  } catch {
    // It has none.
  }
  return path.basename(root) || 'app';
}

/** Throws a DumpError where a variable is not set, or makes a bad URL. */
export function addressOf({ root, settings }: RuleFile): Address {
  return parseAddress(withVariables(settings.store, process.env), root);
}

function addressIfKnown(ruleFile: RuleFile): Address | undefined {
  try {
    return addressOf(ruleFile);
  } catch {
    return undefined;
  }
}

/** Never throws: a dump that is written while the store is unknown is shipped once it is known. */
export function destinationOf(ruleFile: RuleFile): { name: string; app: string; tag: Tag; suffix: string } {
  const { name = 'the store', identity = '' } = addressIfKnown(ruleFile) ?? {};
  const app = appOf(ruleFile);
  const tag = tagOf(identity, [app, ruleFile.environment ?? '']);
  return { name, app, tag, suffix: suffixOf(tag) };
}
