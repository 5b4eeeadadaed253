import { types } from 'node:util';
import { runInThisContext } from 'node:vm';
import { IDLE, RUNTIME } from '../../instrument/rewrite/marker.js';
import { addLivePackage } from '../../recording/builtins.js';
import type { Host, Recorder, Target } from '../target.js';
import { headCrashReport } from './crash-heading.js';
import { hold } from './cursor.js';
// Frame and its helpers refer to each other, and the subclass must load after them all.
import './frame.js';
import { showOriginalText, standsFor } from './function-text.js';
import { idle } from './idle.js';
import { identify } from './modules.js';
import { openTapes } from './open-tapes.js';
import { retarget, runtime, wrapped } from './runtime.js';
import { Tape } from './tape.js';

/** Declares global constants. They are no properties of `globalThis`, and the optimizer can count on them. */
function expose(): void {
  const key = Symbol.for('seam-agent.runtime');
  Reflect.set(globalThis, key, [runtime, idle]);
  runInThisContext(`const [${RUNTIME}, ${IDLE}] = globalThis[Symbol.for('seam-agent.runtime')];`);
  Reflect.deleteProperty(globalThis, key);
}

function wrapExport<F extends (...args: never[]) => unknown>(original: F, targets: Target[]): F {
  const identity = identify(original);
  const init = identity?.unit.init;
  if (identity && init !== undefined) {
    // A wrapper around a class would not be the `constructor` of its instances.
    identity.module.targets ??= [];
    identity.module.targets[init] = targets;
    hold(1);
    return original;
  }
  if (!identity || identity.unit.kind === 'class') {
    Tape.host.warn(
      `${targets[0].method} cannot be recorded: it is native code, a bound function, or has no constructor`,
    );
    return original;
  }
  const announcing = <T>(work: () => T): T => {
    Object.assign(wrapped, { identity, targets });
    hold(1);
    try {
      return work();
    } finally {
      wrapped.identity = undefined;
      hold(-1);
    }
  };
  const wrapper: F = new Proxy(original, {
    apply: (_, self, args) => announcing(() => Reflect.apply(original, self, args)),
    construct: (_, args, type) =>
      announcing(() => Reflect.construct(original, args, type === wrapper ? original : type)),
  });
  standsFor.set(wrapper, original);
  return wrapper;
}

/** Sets up the runtime that rewritten code calls. Once for each thread. */
export function createRecorder(host: Host): Recorder {
  Tape.host = host;
  expose();
  showOriginalText();
  return {
    wrapExport,
    retarget,
    crashing: (error) => headCrashReport(error, host.root),
    addLivePackage: (name, exports) => addLivePackage(name, exports, types),
    endAll(drained) {
      for (const tape of openTapes()) tape.interrupt(drained, 'the process ended first');
    },
  };
}
