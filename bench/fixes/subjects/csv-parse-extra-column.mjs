// A row with more fields than the header ended the process where `cast` was a function.
export default {
  package: 'csv-parse',
  before: '4.6.4',
  after: '4.6.5',
  batch: 3,
  rule: { method: 'example.cjs::importPrices', exception: '*' },
  failsAt: ['lib/index.js', 'const isColumns = Array.isArray(columns)\n    return {'],
  shows: 'Coffee',
  app: `
const parse = require('./');

const cast = (value, { header, column }) => (!header && column === 'price' ? Number(value) : value);

function importPrices(text, callback) {
  parse(text, { columns: true, skip_lines_with_error: true, cast }, callback);
}
importPrices('name,price\\nTea,4\\nCocoa,3,new\\nCoffee,5\\n', (error, rows) => {
  if (error) process.exitCode = 1;
  console.log(JSON.stringify(error?.message ?? rows));
});
`,
};
