import type { AnyNode, Program } from 'acorn';
import type { Binding, Scope, Unit } from './model.js';
import { boundNames, type ClassNode, childrenOf, type FunctionNode, isClass, isFunction, isLoop } from './parse.js';

const COMMONJS_NAMES = ['exports', 'require', 'module', '__filename', '__dirname', 'this', 'arguments'];

/** A level of name lookup. */
interface Block {
  parent?: Block;
  scope: Scope;
  names: Map<string, Binding>;
  /** `var` stops here. */
  hoists: boolean;
  strict: boolean;
  /** The innermost function or class. */
  unit?: Unit;
}

const isStrict = (body: AnyNode[]): boolean =>
  body.some((node) => node.type === 'ExpressionStatement' && node.directive === 'use strict');

/** Outside strict mode, a plain function declared in a block is visible in the whole function, if its name is free. */
function homeOf(node: FunctionNode, block: Block): Block {
  if (block.strict || node.async || node.generator) return block;
  let home = block;
  while (!home.hoists && home.parent) {
    home = home.parent;
    const kind = home.names.get(node.id?.name ?? '')?.kind;
    if (kind === 'let' || kind === 'const' || kind === 'class' || (kind === 'param' && home.hoists)) return block;
  }
  return home;
}

/** Finds a program's scopes, functions and classes, and what each name refers to. */
export class Scopes {
  readonly scopes: Scope[] = [];
  readonly units: Unit[] = [];
  readonly parents = new Map<AnyNode, AnyNode>();
  readonly unitOf = new Map<AnyNode, Unit>();
  /** For loops and static blocks. */
  readonly scopeOf = new Map<AnyNode, Scope>();
  /** For every use of a variable, `this`, `new.target` and `import.meta`. A global has no binding. */
  readonly bindingOf = new Map<AnyNode, Binding | undefined>();
  /** For the names in declarations. */
  readonly declared = new Map<AnyNode, Binding>();
  /** Names that one function declares both as a function and in another way, with that function. */
  readonly redeclared: [Unit, string][] = [];
  private readonly uses: [node: AnyNode, name: string, block: Block][] = [];
  private readonly writes: [target: AnyNode, assignment: AnyNode][] = [];

  constructor(
    program: Program,
    private readonly code: string,
  ) {
    const isModule = program.sourceType === 'module';
    const scope = this.addScope('module', program, undefined, undefined);
    const block: Block = { scope, names: new Map(), hoists: true, strict: isModule || isStrict(program.body) };
    for (const name of isModule ? ['this', 'import.meta'] : COMMONJS_NAMES) this.declare(block, name, 'implicit');
    this.visitChildren(program, block);
    for (const [node, name, from] of this.uses) this.resolve(node, name, from);
    for (const [target, assignment] of this.writes) this.bindingOf.get(target)?.assignments.push(assignment);
  }

  private resolve(node: AnyNode, name: string, from: Block): void {
    let block: Block | undefined = from;
    while (block && !block.names.has(name)) block = block.parent;
    const binding = block?.names.get(name);
    binding?.references.push(node);
    this.bindingOf.set(node, binding);
    for (let unit = from.unit; unit && unit !== block?.unit; unit = unit.parent) unit.free.set(name, binding);
  }

  private addScope(kind: Scope['kind'], node: AnyNode, parent: Scope | undefined, unit: Unit | undefined): Scope {
    const scope: Scope = {
      index: this.scopes.length,
      kind,
      node,
      parent,
      unit,
      bindings: new Map(),
      hasClosures: false,
    };
    this.scopes.push(scope);
    return scope;
  }

  private nest(block: Block, changes: Partial<Block> = {}): Block {
    return { ...block, parent: block, names: new Map(), hoists: false, ...changes };
  }

  private declare(block: Block, name: string, kind: Binding['kind'], declaration?: AnyNode): Binding {
    const known = block.names.get(name);
    if (known) {
      const clash = known.kind !== 'param' && (kind === 'function' || known.kind === 'function');
      if (clash && block.unit) this.redeclared.push([block.unit, name]);
      if (declaration && known.kind !== 'implicit') known.assignments.push(declaration);
      return known;
    }
    const { scope } = block;
    let key = name;
    for (let n = 2; scope.bindings.has(key); n++) key = `${name} ${n}`;
    const binding: Binding = { name, key, kind, scope, declaration, references: [], assignments: [] };
    scope.bindings.set(key, binding);
    block.names.set(name, binding);
    return binding;
  }

  private declareAll(target: AnyNode, block: Block, kind: Binding['kind'], declaration: AnyNode): void {
    let home = block;
    while (kind === 'var' && !home.hoists && home.parent) home = home.parent;
    for (const id of boundNames(target)) this.declared.set(id, this.declare(home, id.name, kind, declaration));
  }

  private visitChildren(node: AnyNode, block: Block): void {
    for (const child of childrenOf(node)) this.visit(child, node, block);
  }

  private visit(node: AnyNode, parent: AnyNode, block: Block): void {
    this.parents.set(node, parent);
    if (isFunction(node)) this.visitFunction(node, parent, block);
    else if (isClass(node)) this.visitClass(node, block);
    else if (isLoop(node)) this.visitLoop(node, block);
    else if (node.type === 'Identifier') {
      if (!this.declared.has(node) && isVariable(node, parent)) this.uses.push([node, node.name, block]);
    } else if (node.type === 'ThisExpression') this.uses.push([node, 'this', block]);
    else if (node.type === 'MetaProperty') this.uses.push([node, `${node.meta.name}.${node.property.name}`, block]);
    else this.visitChildren(node, this.enter(node, parent, block));
  }

  /** Notes what a node declares or assigns, and gives the block for its children. */
  private enter(node: AnyNode, parent: AnyNode, block: Block): Block {
    switch (node.type) {
      case 'VariableDeclarator': {
        const kind = parent.type === 'VariableDeclaration' ? parent.kind : 'const';
        this.declareAll(node.id, block, kind === 'var' || kind === 'let' ? kind : 'const', node);
        return block;
      }
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        this.declareAll(node.local, block, 'import', node);
        return block;
      case 'AssignmentExpression':
      case 'UpdateExpression':
        for (const id of boundNames('left' in node ? node.left : node.argument)) this.writes.push([id, node]);
        return block;
      case 'CatchClause': {
        const inner = this.nest(block);
        if (node.param) this.declareAll(node.param, inner, 'param', node);
        return inner;
      }
      case 'BlockStatement':
      case 'SwitchStatement':
        return this.nest(block);
      default:
        return block;
    }
  }

  private visitLoop(node: AnyNode & { body: AnyNode }, block: Block): void {
    const scope = this.addScope('loop', node, block.scope, block.scope.unit);
    this.scopeOf.set(node, scope);
    const inner = this.nest(block, { scope });
    // The head sees the loop's variables, but a closure made there belongs to the scope around the loop.
    const head = { ...inner, scope: block.scope };
    for (const child of childrenOf(node)) {
      if (child.type === 'VariableDeclaration' && child.kind !== 'var' && child !== node.body) {
        for (const declarator of child.declarations) {
          this.declareAll(declarator.id, inner, child.kind === 'let' ? 'let' : 'const', declarator);
        }
        this.parents.set(child, node);
        for (const declarator of child.declarations) {
          this.parents.set(declarator, child);
          this.visitChildren(declarator, head);
        }
      } else {
        if ('left' in node && child === node.left) for (const id of boundNames(child)) this.writes.push([id, node]);
        this.visit(child, node, child === node.body ? inner : head);
      }
    }
  }

  private addUnit(node: FunctionNode | ClassNode, kind: Unit['kind'], block: Block, strict: boolean): Unit {
    for (let scope: Scope | undefined = block.scope; scope; scope = scope.parent) scope.hasClosures = true;
    const scope = this.addScope(kind === 'class' ? 'fields' : 'function', node, block.scope, undefined);
    const unit: Unit = {
      index: this.units.length,
      kind,
      node,
      start: node.start,
      parent: block.unit,
      children: [],
      closure: block.scope,
      scope,
      strict,
      free: new Map(),
      names: [],
    };
    scope.unit = unit;
    this.units.push(unit);
    this.unitOf.set(node, unit);
    block.unit?.children.push(unit);
    return unit;
  }

  /** Declares a function's or class's name, and gives the block that its insides see. */
  private declareName(node: FunctionNode | ClassNode, block: Block): Block {
    if (!node.id) return block;
    this.parents.set(node.id, node);
    if (node.type === 'ClassDeclaration') this.declareAll(node.id, block, 'class', node);
    else if (node.type === 'FunctionDeclaration') this.declareAll(node.id, homeOf(node, block), 'function', node);
    else {
      const inner = this.nest(block);
      this.declareAll(node.id, inner, 'self', node);
      return inner;
    }
    return block;
  }

  private visitFunction(node: FunctionNode, parent: AnyNode, outer: Block): void {
    const block = this.declareName(node, outer);
    const isMethod = parent.type === 'Property' && (parent.method || parent.kind !== 'init');
    const member = (parent.type === 'MethodDefinition' || isMethod) && parent.value === node ? parent : undefined;
    const plain = node.type === 'ArrowFunctionExpression' ? 'arrow' : 'function';
    const kind = member ? (member.kind === 'init' ? 'method' : member.kind) : plain;
    const strict = block.strict || (node.body.type === 'BlockStatement' && isStrict(node.body.body));
    const unit = this.addUnit(node, kind, block, strict);
    if (member) {
      unit.member = member as Unit['member'];
      unit.start = member.start;
      if (member.type === 'MethodDefinition') {
        unit.owner = block.unit;
        const modifier = /^static(\s|\/\*[\s\S]*?\*\/|\/\/.*)*/.exec(this.code.slice(member.start, member.key.start));
        if (member.static && modifier) unit.start += modifier[0].length;
      }
    }
    const inner = this.nest(block, { scope: unit.scope, hoists: true, strict, unit });
    for (const param of node.params) this.declareAll(param, inner, 'param', param);
    if (kind !== 'arrow') for (const name of ['this', 'arguments', 'new.target']) this.declare(inner, name, 'implicit');
    for (const param of node.params) this.visit(param, node, inner);
    if (node.body.type === 'BlockStatement') {
      this.parents.set(node.body, node);
      this.visitChildren(node.body, inner);
    } else this.visit(node.body, node, inner);
  }

  private visitClass(node: ClassNode, outer: Block): void {
    const named = this.declareName(node, outer);
    const unit = this.addUnit(node, 'class', named, true);
    const block = this.nest(named, { strict: true, unit });
    const withThis = (scope: Scope): Block => {
      const inner = this.nest(block, { scope, hoists: true });
      for (const name of ['this', 'new.target']) this.declare(inner, name, 'implicit');
      return inner;
    };
    unit.staticScope = this.addScope('static-fields', node, block.scope, unit);
    const fields = withThis(unit.scope);
    const staticFields = withThis(unit.staticScope);
    if (node.superClass) this.visit(node.superClass, node, block);
    this.parents.set(node.body, node);
    for (const member of node.body.body) {
      this.parents.set(member, node.body);
      if (member.type === 'StaticBlock') {
        const scope = this.addScope('static-block', member, block.scope, unit);
        this.scopeOf.set(member, scope);
        this.visitChildren(member, withThis(scope));
        continue;
      }
      this.visit(member.key, member, block);
      const initializers = member.static ? staticFields : fields;
      if (member.value) this.visit(member.value, member, member.type === 'MethodDefinition' ? block : initializers);
    }
  }
}

function isVariable(id: AnyNode, parent: AnyNode): boolean {
  switch (parent.type) {
    case 'MemberExpression':
      return parent.object === id || parent.computed;
    case 'Property':
    case 'MethodDefinition':
    case 'PropertyDefinition':
      return parent.value === id || parent.computed;
    case 'ExportSpecifier':
      return parent.local.start === id.start;
    case 'LabeledStatement':
    case 'BreakStatement':
    case 'ContinueStatement':
    case 'ImportSpecifier':
    case 'ImportAttribute':
    case 'ExportAllDeclaration':
      return false;
    default:
      return true;
  }
}
