import { type ProcessEvents, precede } from './process-events.js';

export interface ExitWatcher {
  /** The event loop has run out of work. The app may yet give it more. */
  drained(): void;
  /** The thread is about to end. This may be called more than once. */
  end(): void;
  /** The event loop has not run out: an exception went uncaught. */
  interrupted(error: unknown): void;
  /** A promise was rejected, and nothing was there to handle that. */
  rejected(reason: unknown): void;
  /** Nothing handled that exception, so Node is about to report it. */
  crashing(error: unknown): void;
}

/** Tells of the end of this thread by a return, `process.exit` or an uncaught exception. */
export function watchExit(events: ProcessEvents, watcher: ExitWatcher): void {
  events.intercept('beforeExit', (deliver) => {
    watcher.drained();
    return deliver();
  });
  events.intercept('exit', (deliver) => {
    try {
      return deliver();
    } finally {
      watcher.end();
    }
  });
  events.intercept('unhandledRejection', (deliver, [reason]) => {
    watcher.rejected(reason);
    return deliver();
  });
  events.intercept('uncaughtException', (deliver, [error]) => {
    watcher.interrupted(error);
    let isHandled: boolean | undefined;
    try {
      isHandled = deliver();
      if (!isHandled) watcher.crashing(error);
      return isHandled;
    } finally {
      // Where the app's handler throws, Node ends the process with no 'exit' event.
      if (isHandled === undefined) watcher.end();
    }
  });
  // Where an 'exit' listener calls process.exit, the event never returns.
  precede('reallyExit', () => watcher.end());
}
