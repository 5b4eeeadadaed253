import { Liquid } from 'liquidjs';
import { orders } from '../inputs.mjs';

const engine = new Liquid({ strictFilters: true });
const receipt = engine.parse(`{{ customer.name | escape | default: "guest" }}
{% for line in lines %}{{ forloop.index }}. {{ line.price | times: line.count | round: 2 }}{% else %}empty{% endfor %}`);
const templates = [
  '{% assign n = id | plus: 1 %}{{ n }}',
  '{% case status %}{% when "new" %}!{% endcase %}',
  '{{ id | no }}',
];

export const uses = [
  [(order) => engine.renderSync(receipt, order), orders],
  [(order) => engine.render(receipt, order), orders],
  [(template) => engine.parseAndRender(template, orders[0]), templates],
];
