// Saving the files of a form with no parts answered 500 where `attachFieldsToBody` was on.
export default {
  package: '@fastify/multipart',
  before: '7.4.1',
  after: '7.4.2',
  batch: 3,
  needs: { fastify: '4.28.1' },
  failsAt: ['index.js', 'files = filesFromFields.call(this, this.body)'],
  requests: [
    {
      method: 'POST',
      path: '/photos',
      headers: { 'content-type': 'multipart/form-data; boundary=part' },
      body: '--part--\r\n',
    },
  ],
  shows: 'savedPhotos',
  app: `
const app = require('fastify')();
app.register(require('./'), { attachFieldsToBody: true });
app.post('/photos', async (request) => {
  const files = await request.saveRequestFiles();
  return { savedPhotos: files.length };
});
app.listen({ port: process.env.PORT, host: '127.0.0.1' });
`,
};
