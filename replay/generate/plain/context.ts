// All that the parts which write one plain test have in common.
import path from 'node:path';
import { TYPESCRIPT_FILE } from '../../../instrument/load/module-format.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import type { Recording } from '../../../recording/recording.js';
import type { Slot, Thing } from '../../../recording/things.js';
import { isRef } from '../../../recording/values.js';
import { originalTexts } from '../../engine/source/files.js';
import { notPlain } from '../not-plain.js';
import { type Codebase, type Exported, writtenFiles } from '../source/codebase.js';
import { type Code, member } from '../text/code.js';
import type { Idiom } from '../text/idiom.js';
import type { Names } from '../text/names.js';
import type { Style } from '../text/style.js';
import { Dependencies } from './dependencies.js';
import { Graph } from './graph.js';

/** The test file that is being written. */
export interface Page {
  style: Pick<Style, 'runner' | 'typed' | 'format'>;
  names: Names;
  idiom: Idiom;
  /** Moves a large value to a file, and gives what reads it. A small one stays as it is. */
  store(value: Code, hint: string, json: unknown): Code;
}

export const usesImportSyntax = ({ source }: Outline): boolean =>
  source.format === 'module' || TYPESCRIPT_FILE.test(writtenFiles(source)[0]);

export class Context {
  readonly graph: Graph;
  readonly dependencies: Dependencies;
  readonly subject: Exported;
  /** What the user wrote: the subject's file, those that it loads, and those that ran. */
  readonly text: string;
  /** The functions that ran, as they were recorded. */
  readonly textThatRan: string;
  readonly #words: Set<string>;

  constructor(
    readonly recording: Recording,
    readonly codebase: Codebase,
    readonly page: Page,
  ) {
    const { root, ran, things } = recording.body;
    if (root.how === 'serve') notPlain('it is a whole request');
    if (root.how === 'iterate') notPlain('it is a generator');
    if (root.followed) notPlain('it answers through a callback');
    this.graph = new Graph(recording.body);
    this.subject =
      this.exportOf(isRef(root.target) ? things[root.target[1]] : undefined) ?? notPlain('it is not exported');
    codebase.checkImport(this.subject.outline);
    const today = [...codebase.loadingOf(this.subject.outline).files].map(({ source }) => source);
    this.text = [...today, ...recording.sources].map((source) => [...originalTexts(source).values()].at(-1)).join('\n');
    this.textThatRan = ran
      .map(([module, index]) => {
        const { units, source } = codebase.changesOf(recording.sources[module]).old;
        return source.code.slice(units[index].start, units[index].node.end);
      })
      .join('\n');
    this.#words = new Set(this.textThatRan.match(/[\p{ID_Continue}$]+/gu));
    this.dependencies = new Dependencies(recording, this.graph, codebase);
  }

  /** Whether the code that ran names a property. It rarely reads one that it does not. */
  mentions(key: string): boolean {
    return this.#words.has(key.replace('#', '')) || (!/^[\w$]+$/.test(key) && this.textThatRan.includes(key));
  }

  /** Whether it is an instance of an own class of which nothing ran, as where a rule's `impersonate` names that. */
  isImpersonated(thing: Thing): boolean {
    const { graph, recording } = this;
    const ran = new Set(recording.body.ran.map(String));
    const methods = graph.chainOf(graph.idOf(thing.proto) ?? -1).flatMap(({ props = [] }) => props);
    const hasRun = ([, value]: Slot): boolean => {
      const code = graph.thingOf(value)?.code;
      return ran.has(`${code?.module},${code?.index}`);
    };
    const isSubject =
      thing.proto !== undefined &&
      graph.idOf(thing.proto) === graph.idOf(graph.thingOf(recording.body.root.self)?.proto);
    return graph.classOf(thing) !== undefined && !isSubject && !methods.some(hasRun);
  }

  exportOf(thing: Thing | undefined): Exported | undefined {
    return thing?.code && this.codebase.exportOf(this.recording, thing.code);
  }

  /** Imports an own file, and goes down some keys from its exports. */
  reference(outline: Outline, keys: string[], hint?: string): Code {
    const { source } = outline;
    this.codebase.checkImport(outline);
    const [from] = writtenFiles(source);
    const { typed, format } = this.page.style;
    if (source.format === 'module' && format === 'commonjs' && !typed)
      notPlain(`it needs ${from}, which is an ES module`);
    const [name, ...rest] = keys;
    const local = name === undefined || name === 'default' ? (hint ?? path.parse(from).name) : name;
    const wanted = { from, loads: source.file, name, isRequired: !usesImportSyntax(outline) };
    return rest.reduce(member, this.page.names.imported(wanted, local));
  }

  referTo({ outline, unit, path: keys }: Exported): Code {
    const own = (unit.owner ?? unit).names[0]?.split('.')[0];
    return this.reference(outline, keys, own === 'default' ? undefined : own);
  }

  /** TypeScript would want more of an argument than a recording can promise. Variables are `any` already. */
  asArgument(code: Code): Code {
    if (!this.page.style.typed) return code;
    const isWord = typeof code === 'string' && /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(code);
    if (isWord && code !== 'null' && code !== 'undefined') return code;
    const isSimple = typeof code === 'string' && /^(['"]|-?\d)/.test(code);
    return isSimple && !/\benum\s|&\s*\{|\bBrand/.test(this.text) ? code : [code, ' as any'];
  }
}
