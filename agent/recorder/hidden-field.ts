/**
 * A constructor that returns an object has its subclass's private fields put on that object, where the app cannot see
 * them. A Map that is added to and deleted from all the time keeps its old tables in a chain, which carries every
 * recording into the old generation.
 */
export const Itself = function itself(object: object): object {
  return object;
} as unknown as new (
  object: object,
) => object;
