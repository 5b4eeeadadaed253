// A thread of the replaying process. Code that loops forever keeps the main thread from noticing anything,
// so this thread ends the process when its parent has gone, and tells the parent what the main thread has used, and
// where it is.
import { Session } from 'node:inspector';
import net from 'node:net';
import { workerData } from 'node:worker_threads';
import { hiddenScripts } from '../debugger/hidden-scripts.js';
import { Meter } from './meter.js';
import { ASK_STACK, ASK_USAGE, LIFELINE_FD, type Position } from './protocol.js';

const MAX_PAUSES = 200;

const meter = new Meter(workerData);
const lifeline = new net.Socket({ fd: LIFELINE_FD });

function reportStack(): void {
  const session = new Session();
  const urls = new Map<string, string>();
  const patterns = hiddenScripts();
  const hidden = new RegExp(patterns.join('|'));
  let pauses = 0;
  session.connectToMainThread();
  session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url));
  session.on('Debugger.paused', ({ params }) => {
    const stack: Position[] = params.callFrames.slice(0, 200).map(({ location }) => ({
      url: urls.get(location.scriptId) ?? '',
      line: location.lineNumber,
      column: location.columnNumber ?? 0,
    }));
    // Between the microtasks of an endless `await` loop, the user's code is not on the stack.
    if (stack.some(({ url }) => url.startsWith('file:') && !hidden.test(url)) || ++pauses > MAX_PAUSES)
      lifeline.write(`${JSON.stringify(stack)}\n`);
    else session.post('Debugger.resume', () => session.post('Debugger.pause'));
  });
  session.post('Debugger.enable');
  session.post('Debugger.setBlackboxPatterns', { patterns });
  session.post('Debugger.pause');
  // A pause that meets a hidden script turns into a step, which the end of a microtask cancels.
  setInterval(() => session.post('Debugger.pause'), 20);
}

lifeline.setEncoding('utf8').on('data', (question: string) => {
  if (question === ASK_USAGE) lifeline.write(`${JSON.stringify(meter.read())}\n`);
  if (question === ASK_STACK) reportStack();
});
// An error closes the socket as well.
lifeline.on('error', () => {});
lifeline.on('close', () => process.kill(process.pid, 'SIGKILL'));
