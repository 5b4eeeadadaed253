// One recorded project, of which each test gets a copy to edit.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Project } from '../support/project.mjs';

const PRICE = `const mail = require('mail');
class Quote {
  constructor(total) { this.total = total; this.meta = { updatedAt: 1 }; }
  toString() { return this.total + ' cents'; }
}
let issued = 0;
function discount(tier) {
  if (tier === 'gold') return 0.1;
  if (tier === 'platinum') {
    return 0.2;
  }
  return 0;
}
function price(order) {
  if (order.cents < 0) throw new RangeError('negative <price> & "more"');
  issued++;
  console.log('pricing', order.cents);
  mail.send('quoted');
  return new Quote(order.cents * (1 - discount(order.tier)));
}
function label(order) {
  return order.tier ? order.tier : 'none';
}
module.exports = { price, label };
`;

const APP = `const { price, label } = require('./src/price.js');
for (const order of [{ cents: 100 }, { cents: 200, tier: 'gold' }, { cents: 300, tier: 'gold' }, { cents: -1 }]) {
  try { price(order); } catch {}
}
label({ tier: 'gold' });
`;

let recorded;

export async function shop() {
  recorded ??= (async () => {
    const project = new Project({
      'src/price.js': PRICE,
      'app.js': APP,
      'node_modules/mail/index.js': 'exports.send = () => true;',
      'seam.config.json': { rules: [{ method: 'src/price.js::{price,label}' }] },
    });
    assert.equal((await project.record(['app.js'])).exit, 0);
    return project;
  })();
  const copy = new Project();
  fs.cpSync((await recorded).root, copy.root, { recursive: true });
  return copy;
}

/** The numbers of the recordings that failed. */
export async function failing(project, ...flags) {
  const { json, exit } = await project.json(['verify', ...flags]);
  const numbers = json.results
    .filter(({ status, accepted }) => status !== 'same' && !accepted)
    .map(({ index }) => index);
  assert.deepEqual([json.failed, exit], [numbers.length, numbers.length > 0 ? 1 : 0]);
  return numbers;
}
