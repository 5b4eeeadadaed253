// Appending a field whose value was null threw.
export default {
  package: 'form-data',
  before: '4.0.2',
  after: '4.0.3',
  batch: 3,
  rule: { method: 'example.cjs::profileForm', exception: '*' },
  failsAt: ['lib/form_data.js', "if (typeof options.filepath === 'string') {"],
  app: `
const FormData = require('./');

function profileForm(profile) {
  const form = new FormData();
  form.setBoundary('part');
  for (const [name, value] of Object.entries(profile)) form.append(name, value);
  return form.getBuffer().toString();
}
console.log(JSON.stringify(profileForm({ name: 'Ada', nickname: null })));
`,
};
