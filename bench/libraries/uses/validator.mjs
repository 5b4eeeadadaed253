import validator from 'validator';

const texts = [
  'Ada.L+x@shop.test',
  'https://shop.test:8080/a?b#c',
  '4111111111111111',
  '::1',
  '2024-02-30',
  ' <b> ',
  7,
];

export const uses = [
  [(text) => validator.isEmail(text) && validator.normalizeEmail(text), texts],
  [(text) => validator.isURL(text) || validator.isIP(text), texts],
  [(text) => validator.isCreditCard(text) || validator.isDate(text), texts],
  [(text) => validator.escape(validator.trim(text)), texts],
];
