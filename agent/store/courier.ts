// A process that an ending app leaves behind, to ship its last dumps. It tries once: what is left waits for the next.
import { databaseAt } from '../../recording/store/connect.js';
import { Outbox } from '../../recording/store/outbox.js';
import { Log, reasonOf } from '../log.js';
import { type CourierJob, JOB_VARIABLE } from './protocol.js';

const LONGEST_LIFE_MS = 60_000;

async function deliver({ address, agent, root, folder, tag, diskBytes, log: logFile }: CourierJob): Promise<void> {
  const log = new Log(logFile);
  const options = { root, mayBeAbsent: false };
  const database = databaseAt(address, options);
  const outbox = new Outbox(folder, tag, database, (message) => log.warn(message));
  try {
    options.mayBeAbsent = outbox.waiting.length > 0;
    await outbox.shipAll();
    await database.leave(agent.id);
    await database.fit?.(diskBytes);
    // Where every process is short-lived, nothing else would do it.
    await database.expire();
  } catch (error) {
    if (outbox.waiting.length > 0) log.warn(`recordings wait in ${folder}: ${reasonOf(error)}`);
  } finally {
    await database.close();
  }
}

setTimeout(() => process.exit(), LONGEST_LIFE_MS).unref();
deliver(JSON.parse(process.env[JOB_VARIABLE] as string));
