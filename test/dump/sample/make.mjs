// Writes format-1.seam, the dump that every later version must still read. Run it only before a format is released:
// a change to a released format needs a new version, and a sample of its own beside this one.
import fs from 'node:fs';
import path from 'node:path';
import { Project } from '../../support/project.mjs';

const project = new Project({
  'seam.config.json': { rules: [{ method: 'shop.js::Shop.sell' }] },
  'shop.js': `const { setTimeout: sleep } = require('node:timers/promises');
const prices = new Map([['pen', 2]]);
let sold = 0;
class Shop {
  #takings = 0n;
  async sell(item, amount) {
    const price = await sleep(1, prices.get(item));
    if (price === undefined) throw new RangeError(\`no price for \${item}\`);
    this.#takings += BigInt(price * amount);
    return { total: price * amount, sold: ++sold };
  }
}
module.exports = { Shop };
`,
  'app.js': `const shop = new (require('./shop.js').Shop)();
shop.sell('pen', 3).then(() => shop.sell('ink', 1)).catch(() => {});
`,
});
// The sample must not hold the paths of the machine that made it, which an error's stack would.
const { exit, stderr } = await project.record(['--stack-trace-limit=0', 'app.js']);
if (exit !== 0) throw new Error(stderr);
const dump = fs.readdirSync(project.path('.seam')).find((name) => name.endsWith('.seam'));
fs.writeFileSync(path.join(import.meta.dirname, 'format-1.seam'), fs.readFileSync(project.path(`.seam/${dump}`)));
