import { replaysOffline } from './offline.mjs';

await replaysOffline('amqplib.mjs', ['RabbitMQ'], {
  'a consumer replies and acknowledges, or rejects': {
    method: 'QuoteWorker.handle',
    calls: 3,
    break: ['nack(message, false, false)', 'nack(message, false, true)'],
  },
  'a request waits for the reply with its random id': {
    method: 'askQuote',
    break: ['noAck: true', 'noAck: false'],
  },
  'a channel error comes as an event and a rejection': {
    method: 'backlog',
    break: ['=== 404', '=== 403'],
  },
});
