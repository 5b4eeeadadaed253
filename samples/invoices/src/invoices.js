const { isProduct, priceLine, totalOf } = require('./pricing.js');

const DAY_MS = 86_400_000;

class RejectedOrder extends Error {}

const isItem = (item) => isProduct(item?.sku) && Number.isInteger(item.quantity) && item.quantity > 0;

class InvoiceService {
  #issued = 0;

  constructor(customers, taxOffice) {
    this.customers = customers;
    this.taxOffice = taxOffice;
  }

  async issue(order) {
    if (!Array.isArray(order?.items) || !order.items.every(isItem)) throw new RejectedOrder('the items are not valid');
    const issuedAt = Date.now();
    const customer = await this.customers.find(order.customerId);
    if (!customer) throw new RejectedOrder('there is no such customer');

    const rates = await this.taxOffice.rates(customer.country);
    const lines = order.items.map((item) => priceLine(item, customer.discount, rates));
    const total = totalOf(lines);
    return {
      number: ++this.#issued,
      company: customer.company,
      due: new Date(issuedAt + customer.termsDays * DAY_MS).toISOString().slice(0, 10),
      total,
    };
  }
}

module.exports = { InvoiceService, RejectedOrder };
