// A route parameter with a broken percent escape ended the process, and is now a 400.
export default {
  package: '@tinyhttp/app',
  before: '2.1.3',
  after: '2.1.4',
  esm: true,
  failsAt: ['dist/index.js', 'const params = regex ?'],
  requests: [{ path: '/articles/100%' }],
  shows: 'Bad Request',
  app: `
import { App } from './dist/index.js';

const app = new App();
app.get('/articles/:slug', (req, res) => res.json({ slug: req.params.slug }));
app.listen(Number(process.env.PORT), undefined, '127.0.0.1');
`,
};
