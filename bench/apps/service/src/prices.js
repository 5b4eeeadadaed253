const { setImmediate } = require('node:timers/promises');

const RETAIL = new Map(Array.from({ length: 500 }, (_, index) => [`SKU-${1000 + index}`, 199 + ((index * 37) % 4000)]));

class PriceRepository {
  #lists = new Map([['retail', RETAIL]]);

  async findPrices(list, skus) {
    // One turn of the event loop: requests overlap as they do around a database, whose latency would hide overhead.
    await setImmediate();
    const prices = this.#lists.get(list);
    return prices && skus.map((sku) => prices.get(sku));
  }
}

module.exports = { PriceRepository };
