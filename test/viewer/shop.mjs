// A small app with a fault: one answer of its tax office holds a string.
import { Project } from '../support/project.mjs';

export const SHOP = `const office = require('office');
const FEES = new Map([['small', 5]]);

function gross(net, rate) {
  const factor = 1 + rate;
  return Math.round(net * factor);
}

class Till {
  #sales = 0;
  async charge(order) {
    this.#sales++;
    let net = FEES.get('small');
    for (const item of order.items) net += item.cents;
    const rate = await office.rate(order.country);
    const total = gross(net, rate);
    if (total > 2 * net) throw new RangeError(\`order \${order.id} does not balance\`);
    return { net, total };
  }
}
module.exports = { Till };
`;

const OFFICE = `exports.rate = (country) =>
  new Promise((resolve) => setTimeout(resolve, 5, country === 'NL' ? '0.2' : 0.2));`;

const MAIN = `const till = new (require('./shop.js').Till)();
(async () => {
  for (const word of process.argv.slice(2)) {
    const [id, country] = word.split(':');
    await till.charge({ id, country, items: [{ cents: 100 }, { cents: 45, tags: new Set(['gift']) }] }).catch(() => {});
  }
})();`;

export function shopProject(settings = {}) {
  return new Project({
    'shop.js': SHOP,
    'main.js': MAIN,
    'node_modules/office/index.js': OFFICE,
    'seam.config.json': { ...settings, rules: [{ method: 'shop.js::Till.charge', history: 100 }] },
  });
}

/** Each order is `id:country`, and those of NL fail. */
export async function sell(project, orders, env) {
  const { exit, stderr } = await project.record(['main.js', ...orders], { env: { SEAM_HOST: 'till', ...env } });
  if (exit !== 0) throw new Error(stderr);
}
