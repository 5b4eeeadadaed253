// Asking a subdocument whether it was modified threw where no path was given.
export default {
  package: 'mongoose',
  before: '5.7.5',
  after: '5.7.6',
  batch: 3,
  rule: { method: 'example.cjs::moveCustomer', exception: '*' },
  failsAt: ['lib/types/subdocument.js', 'paths = (Array.isArray(paths) ?'],
  app: `
const mongoose = require('./');

const address = new mongoose.Schema({ city: String }, { _id: false });
const Customer = mongoose.model('Customer', new mongoose.Schema({ name: String, address }));

function moveCustomer(row, city) {
  const customer = Customer.hydrate(row);
  customer.address.city = city;
  return { city: customer.address.city, moved: customer.address.isModified() };
}
const row = { _id: '5d9f1140fc13ae1d3c000001', name: 'Ada', address: { city: 'Leeds' } };
console.log(JSON.stringify(moveCustomer(row, 'York')));
`,
};
