import { once } from 'node:events';
import { json } from 'node:stream/consumers';
import Redis from 'ioredis';
import Koa from 'koa';
import { request, scratch } from './kit.cjs';

const app = new Koa();
app.context.redis = new Redis(process.env.REDIS_URL);

async function envelope(ctx, next) {
  const started = performance.now();
  try {
    await next();
    ctx.body = { data: ctx.body, visits: ctx.state.visits };
  } catch (error) {
    ctx.status = error.status ?? 500;
    ctx.body = { error: error.expose ? error.message : 'internal' };
  }
  ctx.set('server-timing', `app;dur=${(performance.now() - started).toFixed(1)}`);
}

async function links(ctx) {
  const slug = ctx.path.slice(1);
  if (ctx.method === 'POST') {
    const { target } = await json(ctx.req);
    ctx.assert(URL.canParse(target), 422, `${target} is no URL`);
    const url = new URL(target);
    url.searchParams.set('via', slug);
    await ctx.redis.hset(scratch, slug, url.href);
    ctx.status = 201;
    ctx.body = { host: url.host };
    return;
  }
  const target = await ctx.redis.hget(scratch, slug);
  if (!target) ctx.throw(404, `no link ${slug}`);
  ctx.state.visits = await ctx.redis.hincrby(scratch, `${slug}:visits`, 1);
  ctx.body = { target, query: ctx.query };
}

const server = app.use(envelope).use(links).listen(0, '127.0.0.1');
await once(server, 'listening');
await request(server, '/tea', { json: { target: 'https://shop.example/tea?size=2' } });
await request(server, '/jam', { json: { target: 'jam' } });
await request(server, '/tea?from=mail');
await request(server, '/jam');
server.close();
await app.context.redis.del(scratch);
await app.context.redis.quit();
