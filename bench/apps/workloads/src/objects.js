// Short-lived objects and closures: classes, getters, spread, a generator and array callbacks.
const REGIONS = ['north', 'south', 'east', 'west', 'online'];

class Money {
  #cents;

  constructor(cents) {
    this.#cents = cents;
  }

  get cents() {
    return this.#cents;
  }

  plus(other) {
    return new Money(this.#cents + other.cents);
  }
}

const above = (key, least) => (record) => record[key] > least;
const descending = (keyOf) => (a, b) => keyOf(b) - keyOf(a);

function* sales(count, seed) {
  for (let id = 0; id < count; id++) {
    yield { id, region: REGIONS[(id * 7 + seed) % 5], units: (id + seed) % 9, cents: 100 + ((id * 53) % 900) };
  }
}

function groupBy(records, keyOf) {
  const groups = new Map();
  for (const record of records) {
    const key = keyOf(record);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(record);
  }
  return groups;
}

function report(seed) {
  const valued = [...sales(100, seed)]
    .filter(above('units', 1))
    .map((sale) => ({ ...sale, cents: sale.cents * sale.units }));
  return [...groupBy(valued, ({ region }) => region)]
    .map(([region, group]) => ({
      region,
      total: group.reduce((sum, { cents }) => sum.plus(new Money(cents)), new Money(0)),
    }))
    .sort(descending(({ total }) => total.cents));
}

function run(size) {
  let sum = 0;
  for (let seed = 0; seed < size * 2; seed++) sum += report(seed)[0].total.cents;
  return sum;
}

module.exports = { run };
