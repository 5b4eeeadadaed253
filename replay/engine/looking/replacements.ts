/** Replaces members of the session's parts for a while, so that a replay with no debugger pays nothing for one. */
export class Replacements {
  private readonly undos: (() => void)[] = [];

  /** `make` is given the present method, bound to its object. */
  replace<T extends object, K extends keyof T>(object: T, key: K, make: (original: T[K]) => T[K]): void {
    const own = Reflect.getOwnPropertyDescriptor(object, key);
    object[key] = make((object[key] as () => unknown).bind(object) as T[K]);
    this.later(() => (own ? Reflect.defineProperty(object, key, own) : Reflect.deleteProperty(object, key)));
  }

  /** Has `undo` put back an object's fields, and drop what has been added to its lists and sets. */
  keep(object: object): void {
    const fields = { ...object };
    this.later(() => Object.assign(object, fields));
    for (const field of Object.values(fields)) {
      if (Array.isArray(field)) {
        const { length } = field;
        this.later(() => field.splice(length));
      } else if (field instanceof Set) {
        const { size } = field;
        this.later(() => {
          for (const added of [...field].slice(size)) field.delete(added);
        });
      }
    }
  }

  later(undo: () => void): void {
    this.undos.push(undo);
  }

  undo(): void {
    for (const undo of this.undos.splice(0).reverse()) undo();
  }
}
