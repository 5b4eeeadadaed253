import Redis from 'ioredis';
import * as rx from 'rxjs';
import { bufferCount, catchError, concatMap, filter, map, mergeMap, retry, scan, takeWhile, toArray } from 'rxjs';
import { report, scratch } from './kit.cjs';

const redis = new Redis(process.env.REDIS_URL);

function runningTotals(amounts) {
  return rx.lastValueFrom(
    rx.from(amounts).pipe(
      filter((amount) => amount > 0),
      bufferCount(2),
      concatMap(async ([first, second = 0]) => await redis.hincrby(scratch, 'total', first + second)),
      toArray(),
    ),
  );
}

async function untilReady(needed) {
  const poll = rx.defer(() => redis.hincrby(scratch, `polls:${needed}`, 1));
  const ready = poll.pipe(
    mergeMap((polls) => (polls < needed ? rx.throwError(() => new Error(`poll ${polls}`)) : rx.of(polls))),
    retry({ count: 2, delay: (_error, attempt) => rx.timer(attempt * 3) }),
    catchError((error) => rx.of(`gave up at ${error.message}`)),
  );
  return await rx.firstValueFrom(ready);
}

async function highs(prices) {
  const subscriber = redis.duplicate();
  await subscriber.subscribe(scratch);
  const feed = new rx.Observable((observer) => {
    subscriber.on('message', (_channel, text) => observer.next(text));
    return () => subscriber.disconnect();
  });
  const seen = [];
  await new Promise((resolve, reject) => {
    feed
      .pipe(
        map(Number),
        takeWhile((price) => price > 0),
        scan((high, price) => Math.max(high, price), 0),
      )
      .subscribe({ next: (high) => seen.push(high), error: reject, complete: resolve });
    for (const price of prices) redis.publish(scratch, price);
  });
  return seen;
}

class Basket extends rx.BehaviorSubject {
  add(sku) {
    this.next([...this.value, sku]);
    return this.getValue().length;
  }
}

await report('runningTotals', () => runningTotals([5, -1, 7, 2]));
for (const needed of [2, 9]) await report('untilReady', () => untilReady(needed));
await report('highs', () => highs([3, 8, 5, 0]));
const basket = new Basket(['tea']);
basket.subscribe((skus) => console.log(skus));
await report('Basket.add', () => basket.add('jam'));
await redis.del(scratch);
await redis.quit();
