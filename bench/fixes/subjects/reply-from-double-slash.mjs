// A path that began with two slashes answered 500 in place of being proxied.
export default {
  package: '@fastify/reply-from',
  before: '9.1.0',
  after: '9.2.0',
  needs: { fastify: '4.28.1' },
  failsAt: ['lib/utils.js', 'const dest = new URL(source, reqBase)'],
  upstream: (req, res) => res.end(`upstream got ${req.url}`),
  requests: [{ path: '//' }],
  app: `
const app = require('fastify')();
app.register(require('./'), { base: process.env.UPSTREAM_URL });
app.get('/*', (request, reply) => {
  reply.from(request.url);
});
app.listen({ port: process.env.PORT, host: '127.0.0.1' });
`,
};
