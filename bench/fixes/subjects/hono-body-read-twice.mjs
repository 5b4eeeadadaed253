// Reading a JSON body answered 500 where a middleware had called `parseBody` first.
export default {
  package: 'hono',
  before: '4.12.8',
  after: '4.12.9',
  batch: 3,
  esm: true,
  needs: { '@hono/node-server': '1.13.7' },
  failsAt: ['dist/request.js', 'return bodyCache[anyCachedKey].then('],
  requests: [
    { method: 'POST', path: '/hooks', headers: { 'content-type': 'application/json' }, body: '{"event":"push"}' },
  ],
  shows: 'accepted',
  app: `
import { serve } from '@hono/node-server';
import { Hono } from './dist/index.js';

const app = new Hono();
app.use(async (c, next) => {
  const form = await c.req.parseBody();
  c.set('locale', form.locale ?? 'en');
  await next();
});
app.post('/hooks', async (c) => {
  const { event } = await c.req.json();
  return c.json({ accepted: event, locale: c.get('locale') }, 202);
});
serve({ fetch: app.fetch, port: Number(process.env.PORT), hostname: '127.0.0.1' });
`,
};
