export interface Ending {
  threw: boolean;
  value: unknown;
}

export function attempt(work: () => unknown): Ending {
  try {
    return { threw: false, value: work() };
  } catch (value) {
    return { threw: true, value };
  }
}

const nativeThen = Promise.prototype.then;

export function whenSettled(promise: unknown, settled: (ending: Ending) => void): void {
  const as = (threw: boolean) => (value: unknown) => settled({ threw, value });
  Reflect.apply(nativeThen, promise, [as(false), as(true)]);
}
