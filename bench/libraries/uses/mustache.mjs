import Mustache from 'mustache';
import { orders } from '../inputs.mjs';

const receipt =
  '{{customer.name}}{{#lines}} {{>line}}{{/lines}}{{^lines}} empty{{/lines}} {{#loud}}{{status}}{{/loud}}';
const loud = () => (text, render) => render(text).toUpperCase();

export const uses = [
  [(order) => Mustache.render(receipt, { ...order, loud }, { line: '{{count}} x {{sku}}' }), orders],
  [(template) => Mustache.parse(template), ['{{=<% %>=}}<% a %>', '{{! note }}{{&raw}}', '{{#open}}', receipt]],
];
