import Handlebars from 'handlebars';
import { orders } from '../inputs.mjs';

Handlebars.registerHelper('money', (amount) => amount.toFixed(2));
Handlebars.registerPartial('line', '{{@index}}: {{count}} x {{money price}}');
const receipt = Handlebars.compile('{{customer.name}}{{#each lines}} {{> line}}{{else}} empty{{/each}}');
const templates = [
  '{{#if note}}{{{note}}}{{/if}}',
  '{{#with customer as |c|}}{{c.email}}{{/with}}',
  '{{#if}',
  '{{no id}}',
];

export const uses = [
  [(order) => receipt(order), orders],
  [(template) => Handlebars.compile(template)(orders[0]), templates],
  [(template) => Handlebars.precompile(template), templates],
];
