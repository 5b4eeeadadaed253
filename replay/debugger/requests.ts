// The requests of a client that the relay does not simply pass on.
import type { Debugger, Runtime } from 'node:inspector';
import type { Breakpoints, Request } from './breakpoints.js';
import { escapePattern } from './hidden-scripts.js';
import type { Message } from './message.js';
import type { Pauses } from './pauses.js';
import type { File, Scripts } from './scripts.js';
import type { Upstream } from './upstream.js';
import type { Values } from './values.js';

export interface Parts {
  upstream: Upstream;
  scripts: Scripts;
  breakpoints: Breakpoints;
  pauses: Pauses;
  values: Values;
}

/** Gives undefined to have the request passed on as it is. */
type Handler = (params: never, parts: Parts) => Promise<Message> | Message | undefined;

const DONE: Message = { result: {} };
export const refusal = (message: string): Message => ({ error: { code: -32000, message } });

const ofFile =
  <P>(answer: (file: File, params: P) => Message) =>
  (params: P & { scriptId: string }, { scripts }: Parts): Message | undefined => {
    const file = scripts.files.get(params.scriptId);
    return file && answer(file, params);
  };

const look =
  (method: string, asking: boolean): Handler =>
  (params: object, { upstream }) =>
    upstream.look(method, params, asking);

/** A `skipList` is in the client's terms. */
const step =
  (method: string): Handler =>
  (params: object, { upstream }) =>
    upstream.send(method, { ...params, skipList: undefined });

export const HANDLERS: Record<string, Handler | undefined> = {
  // The only thread to attach to is ours.
  'NodeWorker.enable': () => DONE,

  'Debugger.evaluateOnCallFrame': look('Debugger.evaluateOnCallFrame', true),
  'Runtime.evaluate': look('Runtime.evaluate', true),
  'Runtime.callFunctionOn': look('Runtime.callFunctionOn', true),
  'Runtime.runScript': look('Runtime.runScript', true),
  'Runtime.queryObjects': look('Runtime.queryObjects', false),
  'HeapProfiler.getObjectByHeapObjectId': look('HeapProfiler.getObjectByHeapObjectId', false),
  'Runtime.getProperties': (params: Runtime.GetPropertiesParameterType, { values }) => values.getProperties(params),

  'Debugger.getScriptSource': ofFile(({ text }) => ({ result: { scriptSource: text } })),
  'Debugger.setBlackboxedRanges': ofFile(() => DONE),
  'Debugger.setScriptSource': ofFile(() =>
    refusal('A replay cannot be edited as it runs: save the file, and replay again'),
  ),
  'Debugger.searchInContent': ofFile(({ text }, params: Debugger.SearchInContentParameterType) => {
    const pattern = new RegExp(
      params.isRegex ? params.query : escapePattern(params.query),
      params.caseSensitive ? '' : 'i',
    );
    const lines = text.split(/\r?\n/).map((lineContent, lineNumber) => ({ lineNumber, lineContent }));
    return { result: { result: lines.filter(({ lineContent }) => pattern.test(lineContent)) } };
  }),

  'Debugger.setBreakpointByUrl': async (params: Request, { breakpoints }) => ({
    result: await breakpoints.set(params),
  }),
  async 'Debugger.setBreakpoint'(
    { location, condition }: Debugger.SetBreakpointParameterType,
    { breakpoints, scripts },
  ) {
    // By URL, so that it holds once the file has been edited.
    const url = scripts.files.get(location.scriptId)?.url;
    const { breakpointId, locations } = await breakpoints.set({ ...location, url, condition });
    // Its function may be compiled later.
    return { result: { breakpointId, actualLocation: locations.at(-1) ?? { columnNumber: 0, ...location } } };
  },
  'Debugger.removeBreakpoint': ({ breakpointId }: Debugger.RemoveBreakpointParameterType, { breakpoints }) =>
    breakpoints.remove(breakpointId) || breakpointId === 'instrumentation' ? DONE : undefined,
  'Debugger.getPossibleBreakpoints': (
    params: Debugger.GetPossibleBreakpointsParameterType,
    { breakpoints, scripts },
  ) =>
    scripts.files.has(params.start.scriptId)
      ? breakpoints.possible(params).then((locations) => ({ result: { locations } }))
      : undefined,
  // An editor waits for scripts with source maps in order to set its breakpoints. The relay does that itself.
  'Debugger.setInstrumentationBreakpoint': () => ({ result: { breakpointId: 'instrumentation' } }),
  'Debugger.setPauseOnExceptions': ({ state }: { state: string }, { pauses }) =>
    pauses.pauseOnExceptions(state).then(() => DONE),

  'Debugger.stepInto': step('Debugger.stepInto'),
  'Debugger.stepOver': step('Debugger.stepOver'),
  'Debugger.continueToLocation'(params: Debugger.ContinueToLocationParameterType, { breakpoints, upstream }) {
    const location = breakpoints.locate(params.location);
    // A place in no function that ran is never reached.
    return location
      ? upstream.send('Debugger.continueToLocation', { ...params, location })
      : upstream.send('Debugger.resume');
  },
};
