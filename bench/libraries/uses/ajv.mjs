import Ajv from 'ajv';
import { orders } from '../inputs.mjs';

const schema = {
  type: 'object',
  required: ['id', 'lines'],
  properties: {
    status: { enum: ['new', 'paid', 'sent'] },
    lines: {
      type: 'array',
      minItems: 1,
      items: { type: 'object', properties: { count: { type: 'integer', minimum: 1 } } },
    },
  },
};
const ajv = new Ajv({ allErrors: true });
ajv.addSchema(schema, 'order');
const schemas = [{ type: 'string', pattern: '^a' }, { anyOf: [{ type: 'null' }, { const: 'abc' }] }, { type: 'text' }];

export const uses = [
  [(order) => ajv.validate('order', order) || ajv.errorsText(), orders],
  [(each) => ajv.compile(each)('abc'), schemas],
];
