// The order that the service prices, and the answer that it must give.
import { OrderService } from '../apps/service/src/orders.js';
import { PriceRepository } from '../apps/service/src/prices.js';

const ITEMS_IN_2_KB = 16;

/** `payload` multiplies the items, and `lookups` is how many repository calls pricing them takes. */
export function orderOf({ payload = 1, lookups = 1 } = {}) {
  return {
    id: 'order-20417',
    currency: 'EUR',
    priceLists: [...Array.from({ length: lookups - 1 }, (_, index) => `expired-${index}`), 'retail'],
    customer: {
      id: 'customer-881',
      name: 'Example Trading GmbH',
      tier: 'gold',
      address: { street: 'Musterweg 12', city: 'Hamburg', postcode: '20095', country: 'DE' },
    },
    items: Array.from({ length: ITEMS_IN_2_KB * payload }, (_, index) => ({
      sku: `SKU-${1000 + index * 3}`,
      name: `Storage box, model ${index}`,
      quantity: 1 + (index % 5),
      options: { colour: index % 2 ? 'graphite' : 'white', giftWrap: index % 4 === 0 },
    })),
  };
}

/** It fails with a RangeError, which makes a window show what it held. */
export const failingOrder = { ...orderOf(), items: [{ sku: 'withdrawn', quantity: 1 }] };

export async function answerTo(order) {
  return JSON.stringify(await new OrderService(new PriceRepository()).checkout(order));
}
