import Joi from 'joi';
import { orders } from '../inputs.mjs';

const schema = Joi.object({
  id: Joi.number().integer().required(),
  customer: Joi.object({ name: Joi.string().max(20), email: Joi.string().email({ tlds: false }) }),
  status: Joi.valid('new', 'paid', 'sent'),
  lines: Joi.array().items(Joi.object({ count: Joi.number().min(1) }).unknown()),
  note: Joi.string().when('status', { is: 'sent', otherwise: Joi.forbidden() }),
});

export const uses = [
  [(order) => schema.validate(order, { abortEarly: false }).error?.message, orders],
  [(order) => schema.validateAsync(order), orders],
  [(value) => Joi.attempt(value, Joi.alternatives(Joi.date().iso(), Joi.boolean())), ['2024-02-29', 'true', 'x']],
];
