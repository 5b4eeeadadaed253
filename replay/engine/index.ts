import process from 'node:process';
import type { FunctionNode } from '../../instrument/syntax/parse.js';
import { builtinNamed } from '../../recording/builtins.js';
import type { Recording } from '../../recording/recording.js';
import { withUserPlaces } from '../../recording/stack-texts.js';
import { isRef } from '../../recording/values.js';
import type { Print, ReplayRequest, ReplayResult } from '../result.js';
import { loadAnswers } from './assume/answers.js';
import { decideBuiltin, interceptImpureBuiltins, interceptRecordedBuiltins, isCalledByNode } from './builtin-calls.js';
import { loadComparator } from './comparator.js';
import { attempt } from './ending.js';
import { Halt } from './halt.js';
import { loadLivePackages, setUpLivePackages } from './live-packages.js';
import { forgetReportedProbes } from './probes.js';
import { awaitOutsideReplay, guardGlobals, occupy, outsideReplay, realGlobal, type Tenant } from './realm.js';
import { notRun, type Run, runRoot } from './root-call.js';
import { Session } from './session.js';
import { forgetCheckedFiles } from './source/files.js';
import { firstStatement } from './source/prepare.js';
import { formatStacks } from './stacks.js';
import { locateSubject } from './subject.js';
import { judge } from './verdict.js';

export interface ReplayHooks {
  print: Print;
  /** Under a debugger: told where the function's first statement is, before the function runs. */
  beforeCall?(place: { url: string; line: number; column: number }): Promise<void>;
  /** Told once all is loaded, before any recorded code runs. Gives what to tell of the run, before it is judged. */
  begin?(session: Session): (run: Run) => void;
}

function tenantOf(session: Session): Tenant {
  const { packages } = session.assumptions;
  return {
    // Node 22 loads its HTTP client as its globals are guarded, and that goes on to compile its parser.
    global(name) {
      if (name === 'WebAssembly' && isCalledByNode()) return outsideReplay(() => Reflect.get(realGlobal, name));
      return packages.isCalling()
        ? session.assumptions.surroundings.globalOfPackage(name)
        : session.variables.global(name);
    },
    decide: (call) => decideBuiltin(session, call),
    refuse(name, args) {
      if (session.busy) return undefined;
      if (packages.isInUse) return packages.guard(name, args);
      // A live package may ask what machine it is on.
      return name.startsWith('os.')
        ? undefined
        : session.calls.refuse({ op: 'call', target: undefined, self: undefined, args, name });
    },
  };
}

/** Compiles the code that ran before any of it runs again, so that a debugger can set its breakpoints. */
function compileAhead(session: Session): Parameters<NonNullable<ReplayHooks['beforeCall']>>[0] | undefined {
  const { functions, world, recording, request } = session;
  const { root: call, events } = recording.body;
  // A request begins with the first own function that the framework called for it.
  const target = call.how === 'serve' ? events.find((event) => event.type === 'callback')?.target : call.target;
  const locate = (id: number) => {
    const { code, kind } = world.thing(id);
    return code && kind === 'function' ? functions.locate(code) : undefined;
  };
  const scriptOf = (found: ReturnType<typeof locate>) => {
    if (typeof found !== 'object') return undefined;
    const { place, unit } = found;
    const type = unit.kind === 'class' ? unit : unit.owner;
    return { unit, script: type ? functions.classes.compiled(place, type) : functions.compile(place, unit.node) };
  };
  const ran = new Set(recording.body.ran.map(String));
  recording.body.things.forEach(({ code }, id) => {
    if (ran.has(`${code?.module},${code?.index}`)) attempt(() => world.later(() => scriptOf(locate(id))));
  });
  const recorded = isRef(target) ? locate(target[1]) : undefined;
  const root = scriptOf(request.subject ? locateSubject(session, request.subject) : recorded);
  return root && { url: root.script.url, ...root.script.placeOf(firstStatement(root.unit.node as FunctionNode, true)) };
}

/** Call it before replays that are reported together. */
export function beginBatch(): void {
  forgetCheckedFiles();
  forgetReportedProbes();
}

/** Whatever the replayed code leaves unhandled is no fault of the replay's. */
const ignore = (): void => {};

/**
 * Replays a recording. It takes over this process's globals meanwhile, so it needs a process of its own,
 * and replays one recording at a time.
 */
export async function replay(recording: Recording, request: ReplayRequest, hooks: ReplayHooks): Promise<ReplayResult> {
  // Code that prints an error's stack has the recorded one, with the paths of another machine.
  const print: Print = (stream, text) => hooks.print(stream, withUserPlaces(text, recording.sources));
  const session = new Session(recording, request, print);
  if (process.env.TZ !== recording.body.timeZone) process.env.TZ = recording.body.timeZone;
  for (const [module] of recording.body.ran) session.program.moduleAt(module);
  if (request.comparing?.by) session.comparator = await loadComparator(request);
  if (request.answers) session.assumptions.answers.table = await loadAnswers(request.answers);
  if (request.debug) {
    // A debugger shows the marks, so unchanged code does without them.
    for (const module of recording.sources.keys()) session.program.moduleAt(module);
    session.assumptions.marksDecisions = session.assumptions.areAllowed;
  }
  guardGlobals();
  await loadLivePackages(session);
  interceptImpureBuiltins();
  const unhandled = (value: unknown): void => session.failure.rejected(value);
  process.on('unhandledRejection', unhandled).on('rejectionHandled', ignore).on('uncaughtException', ignore);
  const extended = recording.body.things.flatMap(
    ({ kind, name = '', props }) => (kind === 'builtin' && props && builtinNamed(name)?.value) || [],
  );
  const release = occupy(tenantOf(session), extended);
  let undo: (() => void)[] = [];
  try {
    undo = interceptRecordedBuiltins(session);
    formatStacks(session);
    const end = hooks.begin?.(session);
    let run = notRun();
    try {
      if (recording.summary.http?.codeless) {
        const why = recording.summary.http.proxied ? 'The mock server recorded' : 'No own code ran for';
        session.stop('unrecorded', `${why} this request, so it holds no code. \`seam-agent traffic\` sends it again.`);
      }
      session.world.prepare();
      setUpLivePackages(session);
      const place = request.debug && session.quietly(() => compileAhead(session));
      if (place && hooks.beforeCall) {
        await awaitOutsideReplay(async () => hooks.beforeCall?.(place));
      }
      run = await runRoot(session);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      if (session.differences.length === 0) session.report('unrecorded', error.message);
      session.ended = session.halted = true;
    }
    end?.(run);
    return session.quietly(() => judge(session, run));
  } finally {
    session.ended = true;
    for (const each of undo) each();
    release();
    session.assumptions.packages.unload();
    process.off('unhandledRejection', unhandled).off('rejectionHandled', ignore).off('uncaughtException', ignore);
  }
}
