import { isAlias, isCollection, isScalar, parseDocument } from 'yaml';
import type { RuleEdit } from '../api/index.js';
import { ViewerError } from '../error.js';

/** Keeps comments, anchors, quotes and the order of keys. */
export function editYaml(text: string, edits: RuleEdit[]): string {
  const document = parseDocument(text, { merge: true });
  for (const { path, value } of edits) {
    const above = path.map((_, length) => document.getIn(path.slice(0, length), true));
    const node = document.getIn(path, true);
    const isMerged = value === undefined && node === undefined && isCollection(above.at(-1));
    if (above.some(isAlias) || (isMerged && /<<\s*:/.test(text))) {
      throw new ViewerError(`${path.join('.')} comes from a YAML alias: change it in the file's text.`);
    }
    if (value === undefined) {
      if (node !== undefined) document.deleteIn(path);
    } else if (isScalar(node) && typeof node.value === typeof value && typeof value !== 'object') node.value = value;
    else {
      const made = document.createNode(value);
      if (isScalar(node) || isCollection(node)) Object.assign(made, { comment: node.comment, anchor: node.anchor });
      document.setIn(path, made);
    }
  }
  const indent = /^( +)[^\s#]/m.exec(text)?.[1].length ?? 2;
  return document.toString({ lineWidth: 0, indent, indentSeq: !/^- /m.test(text) });
}
