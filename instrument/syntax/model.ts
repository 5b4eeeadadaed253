import type { AnyNode } from 'acorn';
import type { ClassNode, FunctionNode, NodeOf } from './parse.js';

/**
 * A scope that closures can outlive, and that may have many instances: the module, a call of a function,
 * one turn of a loop, an instance's field initializers. A plain block has at most one instance in each
 * of those, so its variables count as theirs.
 */
export interface Scope {
  index: number;
  kind: 'module' | 'function' | 'loop' | 'fields' | 'static-fields' | 'static-block';
  node: AnyNode;
  parent?: Scope;
  /** The function whose code this is. */
  unit?: Unit;
  /** By key, in order of declaration. */
  bindings: Map<string, Binding>;
  /** A function or class is made within it. */
  hasClosures: boolean;
}

export interface Binding {
  name: string;
  /** Its name, with a suffix where blocks of one scope declare that name twice. */
  key: string;
  /** `self` is a named expression's own name. `implicit` is `this`, `arguments`, `require` and the like. */
  kind: 'var' | 'let' | 'const' | 'function' | 'class' | 'param' | 'import' | 'self' | 'implicit';
  scope: Scope;
  /** The declarator, function, class or import specifier. */
  declaration?: AnyNode;
  references: AnyNode[];
  /** What is assigned to it after its declaration. */
  assignments: AnyNode[];
}

/** A function or a class. */
export interface Unit {
  index: number;
  kind: 'function' | 'arrow' | 'method' | 'get' | 'set' | 'constructor' | 'class';
  node: FunctionNode | ClassNode;
  /** Where its text begins. A method's begins before its node. */
  start: number;
  /** The class member or object property that it is the method of. */
  member?: NodeOf<'MethodDefinition' | 'Property'>;
  /** The class that it is a method of. */
  owner?: Unit;
  parent?: Unit;
  children: Unit[];
  /** The scope that it closes over. */
  closure: Scope;
  /** Its own scope. For a class, that of its instance fields. */
  scope: Scope;
  /** For a class, the scope of its static fields. */
  staticScope?: Scope;
  strict: boolean;
  /** The variables from around it that it, or anything within it, uses. A global has no binding. */
  free: Map<string, Binding | undefined>;
  /** Why it cannot be recorded. */
  obstacle?: string;
  names: string[];
}
