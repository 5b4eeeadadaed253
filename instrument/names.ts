/** What a rule's `method` is matched against: the file. */
export interface ModuleName {
  /** As in a recording's source: from the root, with forward slashes. */
  file: string;
  /** The package that the file belongs to, where `include` made that own code. */
  package?: string;
}

/** What a rule's `method` is matched against: the function. */
export interface FunctionName {
  /**
   * Every name that it goes by, the fullest first: `['OrderService.checkout', 'checkout']`,
   * `['Cart.constructor', 'Cart']`, `['handler', 'default']`. Empty for a function that has no name.
   */
  names: string[];
  /** The line on which it begins, in the file that Node loaded. */
  line: number;
  /** Its file exports it, or a class or an object that it is a public method of. */
  exported?: true;
  /** A compiler has put the whole file into it. */
  wrapsFile?: true;
  /** Where it is in the source, for compiled code with a source map. */
  original?: { file: string; line: number };
}
