const TAX_RATES = { DE: 0.19, FR: 0.2, US: 0.0725 };
const TIER_DISCOUNTS = { gold: 0.05, silver: 0.02 };
const BULK_QUANTITY = 4;

class OrderService {
  constructor(repository) {
    this.repository = repository;
  }

  async checkout(order) {
    const lines = await this.priceLines(order);
    const totals = await this.total(lines, order.customer);
    return { id: order.id, currency: order.currency, lines, ...totals };
  }

  async priceLines({ items, priceLists }) {
    const skus = items.map((item) => item.sku);
    let prices;
    for (const list of priceLists) {
      prices = await this.repository.findPrices(list, skus);
      if (prices) break;
    }
    return items.map(({ sku, quantity }, index) => {
      const unitCents = prices[index];
      if (unitCents === undefined) throw new RangeError(`no price for ${sku}`);
      const rebate = quantity >= BULK_QUANTITY ? 0.1 : 0;
      return { sku, quantity, cents: Math.round(unitCents * quantity * (1 - rebate)) };
    });
  }

  async total(lines, customer) {
    const subtotal = lines.reduce((sum, line) => sum + line.cents, 0);
    const discount = Math.round(subtotal * (TIER_DISCOUNTS[customer.tier] ?? 0));
    const tax = Math.round((subtotal - discount) * TAX_RATES[customer.address.country]);
    return { subtotal, discount, tax, total: subtotal - discount + tax };
  }

  async refund(order) {
    const { total } = await this.checkout(order);
    return { id: order.id, total: -total };
  }
}

module.exports = { OrderService };
