import Module from 'node:module';

/**
 * Node runs the hook that was registered last outermost, and ours must get the JavaScript that the others make. So
 * each time that somebody registers a hook, `around` lets them, and then registers ours again.
 */
export function followRegistrations(
  name: 'register' | 'registerHooks',
  around: (register: () => unknown) => unknown,
): void {
  const original = Module[name];
  const follower = new Proxy(original, {
    apply: (target, self, args) => around(() => Reflect.apply(target, self, args)),
  });
  Reflect.set(Module, name, follower);
}
