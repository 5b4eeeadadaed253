import { types } from 'node:util';
import { runInThisContext } from 'node:vm';
import { IDLE, RUNTIME } from '../../instrument/rewrite/marker.js';
import { addLivePackage } from '../../recording/builtins.js';
import type { Host, Recorder, Target } from '../target.js';
import { headCrashReport } from './crash-heading.js';
import { hold } from './cursor.js';
// Frame and its helpers refer to each other, and the subclass must load after them all.
import './frame.js';
import { blame, blameOnlyCall, endLingering } from './failure/uncaught.js';
import { showOriginalText, standsFor } from './function-text.js';
import { idle } from './idle.js';
import { type Identity, identify } from './modules.js';
import { openTapes } from './open-tapes.js';
import { disown, serve } from './requests/index.js';
import { enterEventOf } from './requests/owner.js';
import { retarget, runtime, wrapped } from './runtime.js';
import { Tape } from './tape.js';
import { recordUnobserved } from './unobserved.js';

/** Declares global constants. They are no properties of `globalThis`, and the optimizer can count on them. */
function expose(): void {
  const key = Symbol.for('seam-agent.runtime');
  Reflect.set(globalThis, key, [runtime, idle]);
  runInThisContext(`const [${RUNTIME}, ${IDLE}] = globalThis[Symbol.for('seam-agent.runtime')];`);
  Reflect.deleteProperty(globalThis, key);
}

/** The function that `work` calls is recorded for the targets, though no rule names its place. */
function announcing<T>(identity: Identity, targets: Target[], work: () => T): T {
  Object.assign(wrapped, { identity, targets });
  hold(1);
  try {
    return work();
  } finally {
    wrapped.identity = undefined;
    hold(-1);
  }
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
  const wrapper: F = new Proxy(original, {
    apply: (_, self, args) => announcing(identity, targets, () => Reflect.apply(original, self, args)),
    construct: (_, args, type) =>
      announcing(identity, targets, () => Reflect.construct(original, args, type === wrapper ? original : type)),
  });
  standsFor.set(wrapper, original);
  return wrapper;
}

const recordCall: Recorder['recordCall'] = (target, fn, self, args) => {
  const identity = identify(fn);
  if (!identity || identity.unit.obstacle || identity.unit.generator) return recordUnobserved(target, fn, self, args);
  return announcing(identity, [target], () => Reflect.apply(fn, self, args));
};

const placeOf: Recorder['placeOf'] = (fn) => {
  const { module, unit } = identify(fn) ?? {};
  return (
    module &&
    unit && {
      file: module.manifest.source.file,
      name: unit.names[0] ?? String(unit.line),
      line: unit.line,
      text: module.manifest.source.code.slice(unit.start, unit.end),
    }
  );
};

/** For seams in a process with no preload, where no code is rewritten. */
export function createCallRecorder(host: Host): Pick<Recorder, 'recordCall' | 'placeOf'> {
  Tape.host ??= host;
  return { recordCall, placeOf };
}

/** Sets up the runtime that rewritten code calls. Once for each thread. */
export function createRecorder(host: Host): Recorder {
  Tape.host = host;
  expose();
  showOriginalText();
  return {
    wrapExport,
    serve,
    disown,
    enterEventOf,
    recordCall,
    placeOf,
    retarget,
    uncaught: blame,
    crashing(error) {
      blameOnlyCall(error);
      headCrashReport(error, host.root);
    },
    addLivePackage: (name, exports) => addLivePackage(name, exports, types),
    endAll(drained) {
      for (const tape of openTapes()) tape.interrupt(drained, 'the process ended first');
      endLingering();
    },
  };
}
