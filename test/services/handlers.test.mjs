import { replaysOffline } from './offline.mjs';

// These are called while an earlier middleware or hook is being recorded.
const nested = { additivity: true };

await replaysOffline('express.cjs', ['PostgreSQL'], {
  'middleware goes on in an async context': {
    method: 'withTenant',
    calls: 6,
    break: ["'pro' : 'free'", "'free' : 'pro'"],
  },
  'a handler inserts and answers, or throws': {
    method: 'createNote',
    rule: nested,
    calls: 2,
    break: ['status(201)', 'status(200)'],
  },
  'a generator is piped to the response': {
    method: 'exportNotes',
    rule: nested,
    calls: 1,
    break: ['{id},$', '{id};$'],
  },
  "a handler reads the request's body by events": {
    method: 'upload',
    rule: nested,
    calls: 1,
    break: ['Buffer.concat(chunks).length', 'chunks.length'],
  },
  'a handler answers from a promise chain that it does not return': {
    method: 'countNotes',
    rule: nested,
    calls: 1,
    break: ['res.json(rows[0])', 'res.json(rows)'],
  },
  'an error handler tests an own error class': {
    method: 'renderError',
    rule: nested,
    calls: 2,
    break: ['path: req.path', 'path: req.method'],
  },
});

await replaysOffline('fastify.mjs', ['MariaDB'], {
  'a hook decorates the request, or returns the thenable reply': {
    method: 'findDepot',
    calls: 3,
    break: ['req.depot = depots[0]', 'req.depot = depots[1]'],
  },
  'a handler uses the instance as this': {
    method: 'addParcel',
    calls: 2,
    break: ['code(201)', 'code(202)'],
  },
  'a hook in callback style changes the payload': {
    method: 'stampVersion',
    rule: nested,
    calls: 4,
    break: ['"version":2', '"version":3'],
  },
  'an error handler gets validation and driver errors': {
    method: 'onError',
    calls: 2,
    break: ['? 409', '? 400'],
  },
});

await replaysOffline('koa.mjs', ['Redis'], {
  'middleware sees what later middleware did to the context': {
    method: 'envelope',
    calls: 4,
    break: ['{ data: ctx.body', '{ result: ctx.body'],
  },
  "a handler answers through the context's setters": {
    method: 'links',
    rule: nested,
    calls: 4,
    break: ['ctx.status = 201', 'ctx.status = 200'],
  },
});
