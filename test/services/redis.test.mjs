import { replaysOffline } from './offline.mjs';

await replaysOffline('ioredis.mjs', ['Redis'], {
  'a call awaits a load that another call began': {
    method: 'cached',
    break: ["'EX', 600", "'EX', 60"],
  },
  'a pipeline gives replies and errors': {
    method: 'rank',
    break: ['0, 1, ', '0, 2, '],
  },
  'a Lua command limits overlapping calls': {
    method: 'admit',
    break: ['`), 2)', '`), 3)'],
  },
  'a subscription is read as an async iterator': {
    method: 'relayChat',
    break: ['toUpperCase', 'toLowerCase'],
  },
  'a scan is read as a stream': {
    method: 'sweep',
    break: ['redis.unlink', 'redis.del'],
  },
});

await replaysOffline('node-redis.mjs', ['Redis'], {
  'a pipeline is built in a loop': {
    method: 'Carts.add',
    break: ['expire(key, 600)', 'expire(key, 60)'],
  },
  'a watched transaction is tried again': {
    method: 'Carts.double',
    break: ['count * 2', 'count * 3'],
  },
  'a scan is read as an async generator': {
    method: 'Carts.clear',
    break: ['removed += ', 'removed -= '],
  },
  'a subscriber changes module state': {
    method: 'onPrice',
    calls: 3,
    break: ['Math.min', 'Math.max'],
  },
});

await replaysOffline('rxjs.mjs', ['Redis'], {
  'operators call back, and await commands': {
    method: 'runningTotals',
    break: ['first + second', 'first - second'],
  },
  'a deferred command is retried on a timer': {
    method: 'untilReady',
    break: ['attempt * 3', 'attempt * 4'],
  },
  'an own observable wraps a subscription': {
    method: 'highs',
    break: ['Math.max', 'Math.min'],
  },
  'an own class extends a subject': {
    method: 'Basket.add',
    break: ['[...this.value, sku]', '[sku, ...this.value]'],
  },
});
