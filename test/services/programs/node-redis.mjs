import { createClient, WatchError } from 'redis';
import { report, scratch } from './kit.cjs';

const client = await createClient({ url: process.env.REDIS_URL }).connect();
const rival = await client.duplicate().connect();

class Carts {
  constructor(redis, prefix) {
    this.redis = redis;
    this.prefix = prefix;
  }

  async add(cart, items) {
    const key = `${this.prefix}:${cart}`;
    const batch = this.redis.multi();
    for (const [sku, count] of items) batch.hIncrBy(key, sku, count);
    const replies = await batch.expire(key, 600).execAsPipeline();
    return { replies, cart: { ...(await this.redis.hGetAll(key)) } };
  }

  async double(cart, sku, meanwhile) {
    const key = `${this.prefix}:${cart}`;
    for (let attempt = 1; ; attempt++) {
      await this.redis.watch(key);
      const count = Number(await this.redis.hGet(key, sku));
      if (attempt === 1) await meanwhile(key);
      try {
        await this.redis
          .multi()
          .hSet(key, sku, count * 2)
          .exec();
        return { attempt, count };
      } catch (error) {
        if (!(error instanceof WatchError)) throw error;
      }
    }
  }

  async clear() {
    let removed = 0;
    for await (const keys of this.redis.scanIterator({ MATCH: `${this.prefix}:*`, COUNT: 1000 })) {
      if (keys.length > 0) removed += await this.redis.del(keys);
    }
    return removed;
  }
}

const prices = new Map();
let heardAll;

function onPrice(message, channel) {
  const sku = channel.slice(channel.lastIndexOf('.') + 1);
  prices.set(sku, Math.min(prices.get(sku) ?? Infinity, Number(message)));
  if (sku === 'jam') heardAll();
}

const carts = new Carts(client, scratch);
await report('Carts.add', () => carts.add('a', new Map(Object.entries({ tea: 2, jam: 1 }))));
await report('Carts.double', () => carts.double('a', 'tea', (key) => rival.hIncrBy(key, 'tea', 1)));
await report('Carts.clear', () => carts.clear());

const heard = new Promise((resolve) => {
  heardAll = resolve;
});
await rival.pSubscribe(`${scratch}.*`, onPrice);
await client.publish(`${scratch}.tea`, '3');
await client.publish(`${scratch}.tea`, '4');
await client.publish(`${scratch}.jam`, '5');
await heard;
console.log(prices);
await Promise.all([client.close(), rival.close()]);
