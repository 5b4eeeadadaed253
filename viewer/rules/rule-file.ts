import fs from 'node:fs';
import path from 'node:path';
import { RuleDocument } from '../../agent/config/document.js';
import { jsonSchema, readSettings } from '../../agent/config/keys.js';
import { findRuleFile, RULE_FILE_NAME, readText } from '../../agent/config/rule-file.js';
import type { Mistake } from '../../agent/config/shape.js';
import { YamlDocument } from '../../agent/config/yaml-document.js';
import { reasonOf } from '../../recording/dump/error.js';
import type { Input, RuleDraft, RuleFileView } from '../api/index.js';
import { ViewerError } from '../error.js';
import { editJson } from './json-edit.js';
import { editYaml } from './yaml-edit.js';

const EMPTY_JSON = '{\n  "$schema": "./node_modules/seam-agent/config.schema.json",\n  "rules": []\n}\n';

/** The project's rule file, which need not exist yet. */
export class RuleFileEditor {
  readonly #root: string;

  constructor(root: string) {
    this.#root = root;
  }

  get #file(): string {
    return findRuleFile(this.#root) ?? path.join(this.#root, RULE_FILE_NAME);
  }

  get #isYaml(): boolean {
    return /\.ya?ml$/i.test(this.#file);
  }

  read(): RuleFileView {
    const file = this.#file;
    const exists = fs.existsSync(file);
    const text = exists ? readText(file) : this.#isYaml ? 'rules: []\n' : EMPTY_JSON;
    return { ...this.draft({ text, edits: [] }), file, exists, schema: jsonSchema() };
  }

  /** The checks are the agent's own, from which the schema is made. */
  draft({ text: before, edits }: Input<'draftRules'>): RuleDraft {
    const text = this.#isYaml && edits.length > 0 ? editYaml(before, edits) : edits.reduce(editJson, before);
    const document = this.#isYaml ? new YamlDocument(text) : new RuleDocument(text);
    if (document.mistakes.length > 0) return { text, mistakes: document.mistakes };
    const found: Mistake[] = [];
    readSettings(document.value, undefined, found);
    return {
      text,
      value: document.value,
      mistakes: found.map((each) => ({ ...document.place(each), path: each.path })),
    };
  }

  save({ base, ...input }: Input<'saveRules'>): RuleFileView {
    const { text, mistakes } = this.draft(input);
    if (mistakes.length > 0) throw new ViewerError(`Nothing was saved: ${mistakes[0].message}`);
    const { file, exists, text: current } = this.read();
    if (current !== base) {
      throw new ViewerError('The file has changed since this form read it, so nothing was saved. Reload it.', 409);
    }
    // Agents watch the file, and must never see half of it.
    const target = exists ? fs.realpathSync(file) : file;
    const draft = `${target}.${process.pid}`;
    try {
      const hasReturns = exists && fs.readFileSync(target).includes('\r');
      if (exists) fs.accessSync(target, fs.constants.W_OK);
      fs.writeFileSync(draft, hasReturns ? text.replace(/\r?\n/g, '\r\n') : text, { mode: exists ? 0o600 : 0o666 });
      if (exists) fs.chmodSync(draft, fs.statSync(target).mode);
      fs.renameSync(draft, target);
    } catch (error) {
      fs.rmSync(draft, { force: true });
      throw new ViewerError(`cannot write ${file}: ${reasonOf(error)}`);
    }
    return this.read();
  }
}
