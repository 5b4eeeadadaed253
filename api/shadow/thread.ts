// The thread in which shadows replay. The engine takes over its globals, which it cannot do with the app's.
import { type MessagePort, workerData } from 'node:worker_threads';
import type { Recording } from '../../recording/recording.js';
import { beginBatch, replay } from '../../replay/engine/index.js';
import { notReplayed } from '../../replay/process/failure.js';
import type { ReplayRequest } from '../../replay/result.js';

export interface Job {
  recording: Recording;
  request: ReplayRequest;
}

const { port, answered } = workerData as { port: MessagePort; answered: Int32Array };
const { add, notify } = Atomics;

// One job is sent at a time.
port.on('message', async ({ recording, request }: Job) => {
  beginBatch();
  port.postMessage(await replay(recording, request, { print() {} }).catch((error) => notReplayed(String(error))));
  add(answered, 0, 1);
  notify(answered, 0);
});
