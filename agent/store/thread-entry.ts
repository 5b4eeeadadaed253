// The shipping thread. It is started without the agent, so nothing in it is recorded.
import { type MessagePort, workerData } from 'node:worker_threads';
import type { AgentStatus } from '../control/status.js';
import { Gate } from './gate.js';
import type { Job, ToShipper } from './protocol.js';
import { Shipper } from './shipper.js';

export interface ThreadData {
  job: Job;
  status: AgentStatus;
  gate: Int32Array;
  port: MessagePort;
}

const { job, status, gate, port } = workerData as ThreadData;
const shipper = new Shipper(job, new Gate(gate), (message) => port.postMessage(message));
shipper.hear(status);
port.on('message', (message: ToShipper) => {
  if (message === 'stop') shipper.isStopped = true;
  else shipper.hear(message);
});
shipper.run().then(() => port.close());
