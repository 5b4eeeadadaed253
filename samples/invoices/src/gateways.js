// These play a database and a remote API, so that the sample needs neither. The rule file excludes this file,
// which makes it outside, as a driver in node_modules would be.
const { setTimeout } = require('node:timers/promises');

const latency = () => setTimeout(1 + Math.random() * 4);

const CUSTOMERS = new Map([
  ['c-1', { company: 'Harbour Cafe', country: 'DE', termsDays: 14, discount: 0 }],
  ['c-2', { company: 'Canal Books', country: 'NL', termsDays: 30, discount: 0.05 }],
  ['c-3', { company: 'Hilltop Hostel', country: 'FR', termsDays: 30, discount: 0.1 }],
]);

const RATES = {
  DE: { food: 0.07, goods: 0.19 },
  NL: { food: 0.09, goods: 0.21 },
  FR: { food: 0.055, goods: 0.2 },
};

class CustomerStore {
  async find(id) {
    await latency();
    return structuredClone(CUSTOMERS.get(id));
  }
}

class TaxOffice {
  /** One of its servers in twenty runs an older release, which writes each rate as a string. */
  async rates(country) {
    await latency();
    const asSent = Math.random() < 0.05 ? String : Number;
    return Object.fromEntries(Object.entries(RATES[country]).map(([kind, rate]) => [kind, asSent(rate)]));
  }
}

module.exports = { CustomerStore, TaxOffice };
