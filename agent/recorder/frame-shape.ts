// V8 remembers which hooks a function has called, and spends its budget for inlining on them long after the recording
// has ended. It forgets a call whose receiver has a shape that is out of date. So when all is quiet, the frames' shape
// is retired: own code can then be compiled without them, which V8 does not always do. Only speed depends on this.

export class Shaped {
  declare readonly shape: number;

  constructor(shape = 0) {
    this.shape = shape;
  }
}

/** A field that held small integers and now holds a fraction puts all shapes that begin with it out of date. */
export function retireShape(type: new (...args: never[]) => Shaped): void {
  Reflect.construct(Shaped, [0.5], type);
}
