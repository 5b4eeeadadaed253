// Inputs that more than one library is used on.

export const orders = Array.from({ length: 12 }, (_, i) => ({
  id: 1000 + i,
  customer: {
    name: ['Ada <Lovelace>', 'Zoë & Co', '李雷', ''][i % 4],
    email: i % 5 === 4 ? 'nobody' : `c${i}@shop.test`,
  },
  status: ['new', 'paid', 'sent', 'lost'][(i * 3) % 4],
  lines: Array.from({ length: i % 4 }, (_, n) => ({ sku: `SKU-${i}${n}`, count: n + (i % 3), price: 9.95 * (n + i) })),
  ...(i % 3 === 0 && { note: 'Leave at the "back" door,\nplease' }),
}));

export const dates = [
  '2024-02-29T23:59:59Z',
  '2023-03-26T01:30:00+01:00',
  '2021-10-31T02:30:00',
  '1969-12-31',
  '2000-01-01T00:00:00.123Z',
  '2038-01-19T03:14:08Z',
  '2025-12-31T18:00:00-08:00',
  'not a date',
];
