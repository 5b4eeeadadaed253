import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import amqp from 'amqplib';
import { report, scratch } from './kit.cjs';

const connection = await amqp.connect(process.env.AMQP_URL);
const channel = await connection.createConfirmChannel();

class QuoteWorker extends EventEmitter {
  #handled = 0;

  handle(message) {
    const { replyTo, correlationId } = message.properties;
    try {
      const { grams } = JSON.parse(message.content);
      const quote = { cents: 300 + Math.ceil(grams / 500) * 120, number: ++this.#handled };
      channel.sendToQueue(replyTo, Buffer.from(JSON.stringify(quote)), { correlationId });
      channel.ack(message);
    } catch (error) {
      channel.nack(message, false, false);
      this.emit('poison', error.name);
    }
  }
}

async function askQuote(queue, parcel) {
  const replies = await channel.assertQueue('', { exclusive: true });
  const correlationId = randomUUID();
  let timer;
  const answer = new Promise((resolve, reject) => {
    timer = setTimeout(reject, 60_000, new Error('no quote'));
    const onReply = (reply) => {
      if (reply?.properties.correlationId === correlationId) resolve(JSON.parse(reply.content.toString('utf8')));
    };
    channel.consume(replies.queue, onReply, { noAck: true }).catch(reject);
  });
  channel.sendToQueue(queue, Buffer.from(JSON.stringify(parcel)), { correlationId, replyTo: replies.queue });
  await channel.waitForConfirms();
  return answer.finally(() => clearTimeout(timer));
}

async function backlog(queue) {
  const probe = await connection.createChannel();
  const closedBy = [];
  probe.on('error', (error) => closedBy.push(error.code));
  try {
    const { messageCount } = await probe.checkQueue(queue);
    await probe.close();
    return { messageCount };
  } catch (error) {
    return { missing: error.code === 404, closedBy };
  }
}

const worker = new QuoteWorker();
const { queue } = await channel.assertQueue(scratch, { exclusive: true });
await channel.consume(queue, (message) => worker.handle(message));
for (const grams of [200, 1700]) await report('askQuote', () => askQuote(queue, { grams }));
channel.sendToQueue(queue, Buffer.from('{ not json'));
console.log(await once(worker, 'poison'));
for (const name of [queue, `${queue}.absent`]) await report('backlog', () => backlog(name));
await connection.close();
