import _ from 'lodash';
import { orders } from '../inputs.mjs';

const slug = _.memoize(_.kebabCase);

export const uses = [
  [(key) => _(orders).groupBy(key).mapValues('length').value(), ['status', 'customer.name', 'lines[0].count']],
  [(order) => _.merge(_.cloneDeep(order), { customer: { vip: true }, lines: [{ count: 9 }] }), orders],
  [(order) => [slug(order.customer.name), _.sumBy(order.lines, 'price'), _.isEqual(order, orders[3])], orders],
  [
    (text) => _.template(text)(orders[1]),
    ['<%- customer.name %>', '<% lines.forEach((l) => print(l.sku)) %>', '<%= no %>'],
  ],
];
