const PRODUCTS = new Map([
  ['tea', { kind: 'food', cents: 450 }],
  ['honey', { kind: 'food', cents: 780 }],
  ['kettle', { kind: 'goods', cents: 3900 }],
  ['mug', { kind: 'goods', cents: 1150 }],
]);

const isProduct = (sku) => PRODUCTS.has(sku);

function priceLine({ sku, quantity }, discount, rates) {
  const { kind, cents } = PRODUCTS.get(sku);
  const rate = rates[kind];
  const net = Math.round(cents * quantity * (1 - discount));
  return { sku, quantity, net, tax: Math.round(net * rate), gross: Math.round(net * (1 + rate)) };
}

function totalOf(lines) {
  const sum = (field) => lines.reduce((total, line) => total + line[field], 0);
  const total = { net: sum('net'), tax: sum('tax'), gross: sum('gross') };
  // Rounding may cost a cent a line.
  if (Math.abs(total.net + total.tax - total.gross) > lines.length) {
    throw new RangeError('the invoice does not balance');
  }
  return total;
}

module.exports = { isProduct, priceLine, totalOf };
