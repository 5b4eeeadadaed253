import { z } from 'zod';
import { orders } from '../inputs.mjs';

const line = z.object({ sku: z.string().regex(/^SKU-/), count: z.number().int().positive(), price: z.number() });
const schema = z.object({
  id: z.number(),
  customer: z.object({ name: z.string().min(1), email: z.email() }),
  status: z.enum(['new', 'paid', 'sent']),
  lines: z.array(line).transform((lines) => lines.length),
  note: z.string().trim().default('none'),
});
const checked = schema.refine(async ({ id }) => id % 2 === 0, 'odd');

export const uses = [
  [(order) => schema.parse(order), orders],
  [async (order) => (await checked.safeParseAsync(order)).error?.issues, orders],
  [(value) => z.union([z.coerce.number().max(9), z.literal('x')]).safeParse(value).success, ['3', 'x', '12', null]],
];
