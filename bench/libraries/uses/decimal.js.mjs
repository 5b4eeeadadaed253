import Decimal from 'decimal.js';

const amounts = ['0.1', '123456789.987654321', '-2.5', '1e-30', '0xff', 'Infinity', 'ten'];

export const uses = [
  [(amount) => new Decimal(amount).times('1.19').toDecimalPlaces(2, Decimal.ROUND_HALF_EVEN).toFixed(), amounts],
  [(amount) => Decimal.sqrt(amount).plus(Decimal.ln(2)).toString(), amounts],
  [(amount) => Decimal.pow(amount, 3).div(7), amounts],
];
