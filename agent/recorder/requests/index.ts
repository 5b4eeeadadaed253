// The requests that are being recorded.
import type { Recorder } from '../../target.js';
import { clearInterval, now, setImmediate, setInterval } from '../clock.js';
import { hold } from '../cursor.js';
import { openTapes } from '../open-tapes.js';
import { Tape } from '../tape.js';
import { followPromises, own, type Request, requests } from './owner.js';
import { Serving } from './serving.js';

const CHECK_EVERY_MS = 100;

let checker: NodeJS.Timeout | undefined;

function check(): void {
  const time = now();
  for (const tape of openTapes()) tape.serving?.check(time);
  if (requests.open > 0) return;
  clearInterval(checker);
  checker = undefined;
  followPromises(false);
}

function count(change: 1 | -1): void {
  requests.open += change;
  // Any own function may be a handler, so all of them must ask.
  hold(change);
}

export const serve: Recorder['serve'] = (traffic, targets) => {
  const request: Request = [];
  for (const { target, method } of targets) {
    const tape = new Tape(target, undefined);
    request.push(tape);
    count(1);
    new Serving(tape, request, traffic, method, () => {
      request.splice(request.indexOf(tape), 1);
      if (request.length === 0) traffic.stop();
      count(-1);
    });
  }
  own([traffic.request, traffic.response], request);
  checker ??= setInterval(check, CHECK_EVERY_MS).unref();
  followPromises(true);
  return () => {
    for (const { serving } of request) if (serving) serving.isSent = true;
    // The app's own listeners of 'finish' and 'close' come first.
    setImmediate(() => [...request].map((tape) => tape.serving?.answered()));
  };
};

const NOT_RECORDED: Request = [];

export const disown: Recorder['disown'] = (objects) => own(objects, NOT_RECORDED);
