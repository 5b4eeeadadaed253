// Adds one configuration to the text of VS Code's launch.json, and changes nothing else in it.
import {
  applyEdits,
  createScanner,
  type Edit,
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { UsageError } from '../usage-error.js';

export type Configuration = { name: string } & Record<string, unknown>;

interface Layout {
  newline: string;
  /** One level of indentation. */
  step: string;
}

const endOf = ({ offset, length }: Node): number => offset + length;
const insertion = (offset: number, content: string): Edit => ({ offset, length: 0, content });
const marginAt = (text: string, offset: number): string =>
  /(?:^|[\r\n])([ \t]*)[^\r\n]*$/.exec(text.slice(0, offset))?.[1] ?? '';

function isFollowedByComma(text: string, node: Node): boolean {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',';
}

/** These edits only insert. Those of jsonc-parser's `modify` lay the last entry out anew, and move a comment beside it. */
function appending(text: string, parent: Node, entry: string, { newline, step }: Layout): Edit[] {
  const last = parent.children?.at(-1);
  const close = endOf(parent) - 1;
  const end = text.slice(0, close).trimEnd().length;
  const outer = marginAt(text, parent.offset);
  const isBelow = last && /[\r\n]/.test(text.slice(parent.offset, last.offset));
  const margin = isBelow ? marginAt(text, last.offset) : outer + step;
  const hasComma = last !== undefined && isFollowedByComma(text, last);
  const lines = `\n${entry}${hasComma ? ',' : ''}`.replaceAll('\n', newline + margin);
  const added = /[\r\n]/.test(text.slice(end, close)) ? lines : lines + newline + outer;
  if (!last || hasComma) return [insertion(end, added)];
  return end === endOf(last) ? [insertion(end, `,${added}`)] : [insertion(endOf(last), ','), insertion(end, added)];
}

function treeOf(text: string, file: string): Node | undefined {
  const refuse = (offset: number, fault: string): never => {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    const place = `${file}:${lines.length}:${(lines.at(-1) ?? '').length + 1}`;
    throw new UsageError(`${place}: ${fault}. The file is left as it is: mend it, and run init --vscode again`);
  };
  const errors: ParseError[] = [];
  // VS Code takes these for white space too.
  const plain = text.replace(/[\ufeff\u00a0]/g, ' ');
  const tree = parseTree(plain, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (first)
    refuse(
      first.offset,
      printParseErrorCode(first.error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase(),
    );
  if (tree && tree.type !== 'object') refuse(tree.offset, 'it must hold an object');
  const lists = tree?.children?.filter(({ children }) => children?.[0].value === 'configurations') ?? [];
  if (lists.length > 1) refuse(lists[1].offset, '"configurations" is there twice');
  const list = lists[0]?.children?.[1];
  if (list && list.type !== 'array') refuse(list.offset, '"configurations" must be a list');
  return tree;
}

/** Gives the same text where a configuration of that name is there already. `file` is for messages. */
export function withConfiguration(text: string, configuration: Configuration, file: string): string {
  const layout = { newline: /\r\n?|\n/.exec(text)?.[0] ?? '\n', step: /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ' };
  const spelled = (value: unknown): string => JSON.stringify(value, null, layout.step);
  const tree = treeOf(text, file);
  if (!tree) {
    const gap = /(^\ufeff?|[\r\n])$/.test(text) ? '' : '\n';
    const whole = `${gap}${spelled({ version: '0.2.0', configurations: [configuration] })}\n`;
    return text + whole.replaceAll('\n', layout.newline);
  }
  const list = findNodeAtLocation(tree, ['configurations']);
  if (!list) return applyEdits(text, appending(text, tree, `"configurations": ${spelled([configuration])}`, layout));
  if (list.children?.some((each) => getNodeValue(each)?.name === configuration.name)) return text;
  return applyEdits(text, appending(text, list, spelled(configuration), layout));
}
