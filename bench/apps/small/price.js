const RATE = 0.19;

function discount(tier) {
  return tier === 'gold' ? 0.1 : 0;
}

function price(order) {
  let sum = 0;
  for (const { cents, quantity } of order.lines) sum += cents * quantity;
  return { id: order.id, total: Math.round(sum * (1 - discount(order.tier)) * (1 + RATE)) };
}

for (let id = 0; id < Number(process.argv[2]); id++) {
  price({ id, tier: id % 2 ? 'gold' : 'plain', lines: [{ cents: 100 + id, quantity: 1 + (id % 3) }] });
}
