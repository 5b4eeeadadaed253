// What loading a file does, as far as its text says. A plain test may import only what is sure to do nothing.
import type { AnyNode } from 'acorn';
import { exportsOf } from '../../../instrument/syntax/exports.js';
import { importOf, requiredBy } from '../../../instrument/syntax/imports.js';
import type { Binding } from '../../../instrument/syntax/model.js';
import { pathOf } from '../../../instrument/syntax/naming.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { childrenOf, isClass, isFunction, type NodeOf } from '../../../instrument/syntax/parse.js';
import { PURE_GLOBALS } from '../../../recording/pure-globals.js';

export interface Loading {
  /** The first place that may do more than declare things: `src/db.js:3`. */
  effect?: string;
  /** Its variables may hold something else in another process or checkout, or once a data file is edited. */
  varies: boolean;
  /** The file itself, and all own files that it loads. */
  files: Set<Outline>;
}

/** Gives `package` for an installed one or one of Node's, `data` for JSON, and undefined for what is not known. */
export type Resolver = (from: Outline, specifier: string) => Outline | 'package' | 'data' | undefined;

export const PURE_MODULE = /^(node:)?(path|url|util|querystring|assert|buffer|string_decoder)(\/\w+)?$/;
export const PURE_CLASSES = ['URL', 'URLSearchParams', 'TextEncoder', 'TextDecoder'];
const HARMLESS_MODULE = /^(node:)?(events|module|async_hooks)$/;
const HARMLESS_GLOBALS = new Set([...PURE_GLOBALS.filter((name) => !/^(eval|Function)$/.test(name)), ...PURE_CLASSES]);
/** Compilers' helpers and the like, which store their arguments and call none. */
const STORES =
  /^(__(?!decorate|esDecorate|awaiter|async)\w+|Object\.(freeze|seal|assign|create|definePropert(y|ies)))$/;
const VARIES = /^(process\.(env|argv|platform|cwd|pid|version)|Math\.random|Date)\b/;
/** Where a file is, which differs from one checkout to the next. tsx writes `import_meta` for `import.meta`. */
export const OWN_PLACE = /\b(__dirname|__filename|import[._]meta|module\.(filename|path))\b/;
const IS_MAIN =
  /^(require\.main ?===? ?module|module ?===? ?require\.main|import\.meta\.main|!module\.parent)$|^(?=.*import\.meta)(?=.*process\.argv\[1\])(?=.*[^!=]==)(?!.*(\|\||!))/s;

type Call = NodeOf<'CallExpression' | 'NewExpression'>;

function mayVary(node: AnyNode): boolean {
  const text =
    node.type === 'MetaProperty' ? `${node.meta.name}.${node.property.name}` : (pathOf(node)?.join('.') ?? '');
  return VARIES.test(text) || OWN_PLACE.test(text);
}

class Survey implements Loading {
  effect?: string;
  varies = false;
  readonly files = new Set<Outline>();
  readonly #followed = new Set<object>();

  constructor(private readonly resolve: Resolver) {}

  load(outline: Outline): void {
    if (this.files.has(outline)) return;
    this.files.add(outline);
    for (const statement of outline.top.statements) this.#runs(statement, outline);
  }

  #acts(node: AnyNode, outline: Outline): void {
    const { file, line } = outline.originOf(node.start);
    this.effect ??= `${file}:${line}`;
  }

  /** `isBare` says that nothing is taken from the module, so that it is loaded for what it does. */
  #imports(specifier: string, isBare: boolean, node: AnyNode, outline: Outline): void {
    const found = this.resolve(outline, specifier);
    if (typeof found === 'object') this.load(found);
    else if (!found || isBare) this.#acts(node, outline);
    else if (found === 'data') this.varies = true;
  }

  /** Code that runs as the file loads. */
  #runs(node: AnyNode, outline: Outline): void {
    const isStatement = outline.parents.get(node)?.type === 'ExpressionStatement';
    const required = requiredBy(node);
    if (isFunction(node) || (node.type === 'PropertyDefinition' && !node.static)) return;
    if (mayVary(node)) this.varies = true;
    if (required) this.#imports(required.specifier, isStatement, node, outline);
    else if (/^(Import|Export\w+)Declaration$/.test(node.type) && 'source' in node && node.source) {
      const isBare = node.type === 'ImportDeclaration' && node.specifiers.length === 0;
      this.#imports(String((node.source as NodeOf<'Literal'>).value), isBare, node, outline);
    } else if (node.type === 'IfStatement' && IS_MAIN.test(outline.source.code.slice(node.test.start, node.test.end))) {
      if (node.alternate) this.#runs(node.alternate, outline);
    } else if (/^(Await|Import)Expression$|^ThrowStatement$/.test(node.type)) this.#acts(node, outline);
    else if (node.type === 'TaggedTemplateExpression') this.#mayRun(node, outline);
    else if (node.type === 'CallExpression' || node.type === 'NewExpression') this.#calls(node, isStatement, outline);
    else for (const child of childrenOf(node)) this.#runs(child, outline);
  }

  #calls(call: Call, isStatement: boolean, outline: Outline): void {
    const path = pathOf(call.callee) ?? [];
    const isFiller = [...exportsOf(outline).fillers.values()].includes(call);
    // `table.set(…)` fills a variable in. `main()` or `console.log(…)` is a program at work.
    const fillsIn = call.callee.type === 'MemberExpression' && /^(set|add|push)$/.test(path.at(-1) ?? '');
    if (STORES.test(path.join('.'))) for (const argument of call.arguments) this.#runs(argument, outline);
    else if (isStatement && !isFiller && !fillsIn) this.#acts(call, outline);
    else if (call.type === 'NewExpression' && this.#constructs(call, outline)) {
      for (const argument of call.arguments) this.#mayRun(argument, outline);
    } else this.#mayRun(call, outline);
  }

  /** Of a class of this file whose set-up calls none of its methods, only that set-up runs. */
  #constructs({ callee }: Call, outline: Outline): boolean {
    const type = outline.bindingOf.get(callee)?.declaration;
    if (!type || !isClass(type) || type.superClass) return false;
    const setUp = type.body.body.filter((each) => each.type !== 'MethodDefinition' || each.kind === 'constructor');
    const text = setUp.map(({ start, end }) => outline.source.code.slice(start, end)).join('\n');
    if (
      /\bthis\b(?!\.#?[\w$]+ *=[^=])/.test(text) ||
      type.body.body.some((each) => 'kind' in each && each.kind === 'set')
    )
      return false;
    for (const member of setUp) this.#mayRun(member, outline);
    return true;
  }

  /** Code of which any part may run, with all that it names. */
  #mayRun(node: AnyNode, outline: Outline): void {
    if (this.effect || this.#followed.has(node)) return;
    this.#followed.add(node);
    const required = requiredBy(node);
    const binding = outline.bindingOf.get(node);
    if (mayVary(node)) this.varies = true;
    else if (required) this.#uses(required.specifier, node, outline);
    else if (binding) this.#follow(binding, node, outline);
    else if (node.type === 'ImportExpression') this.#acts(node, outline);
    else if (/^(Import|Export\w+)Declaration$/.test(node.type) && 'source' in node && node.source) {
      if (node.type !== 'ImportDeclaration')
        this.#uses(String((node.source as NodeOf<'Literal'>).value), node, outline);
    } else if (node.type === 'Identifier' && outline.bindingOf.has(node)) {
      if (!HARMLESS_GLOBALS.has(node.name)) this.#acts(node, outline);
    } else for (const child of childrenOf(node)) this.#mayRun(child, outline);
  }

  #follow(binding: Binding, use: AnyNode, outline: Outline): void {
    const imported = importOf(binding, outline);
    if (imported) this.#uses(imported.specifier, use, outline);
    else if (binding.name === 'require') this.#acts(use, outline);
    else if (binding.scope === outline.top.scope) {
      const members = [...(exportsOf(outline).members.get(binding)?.values() ?? [])].map(({ node }) => node);
      for (const node of [binding.declaration ?? [], binding.assignments, members].flat()) this.#mayRun(node, outline);
    }
  }

  #uses(specifier: string, use: AnyNode, outline: Outline): void {
    const found = this.resolve(outline, specifier);
    if (typeof found === 'object') {
      this.load(found);
      for (const statement of found.top.statements) this.#mayRun(statement, found);
    } else if (found === 'data') this.varies = true;
    else if (!PURE_MODULE.test(specifier) && !HARMLESS_MODULE.test(specifier)) {
      this.#acts(use, outline);
    }
  }
}

export function surveyLoading(outline: Outline, resolve: Resolver): Loading {
  const survey = new Survey(resolve);
  survey.load(outline);
  return survey;
}
