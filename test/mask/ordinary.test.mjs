import assert from 'node:assert/strict';
import { maskedPrograms } from './programs.mjs';

const unchanged = (given) => ({
  given,
  code: 'function subject(data) { return data; }\nsubject(given);',
  value: given,
});

const ordinary = {
  "a parser's tokens": unchanged({
    token: '(',
    tokens: [
      'if',
      'x',
      'customerName',
      'LEFT_PAREN',
      '3.14159265',
      'lineItem2',
      '"some text"',
      'password',
      '=',
      'total_price',
    ],
    nextToken: { token: 'identifier', value: 'accumulator' },
    message: 'Unexpected token: function',
  }),
  'keys, flags and policies': unchanged({
    key: 'user:42:profile',
    cacheKey: 'a1b2c3d4e5f6a7b8',
    secret: false,
    passwordPolicy: { minLength: 12, hint: 'one-digit-or-more' },
    tokenType: 'Bearer',
    maxTokens: 4096,
    credentials: 'same-origin',
    fields: ['password', 'first_name'],
    session: { cart: 'cart-2041-a', user: 'ada' },
  }),
  'messages about secrets': unchanged({
    errors: { password: 'Password must be at least 8 characters', apiKey: ['is required'] },
    log: 'wrong password: try again',
    sql: 'update users set password = $1 where token=?',
    routes: { resetPassword: '/account/reset' },
    events: { RESET_PASSWORD: 'reset-password' },
    plan: 'Basic plan',
  }),
  "ids and timestamps that pass Luhn's check": unchanged({
    orderId: '4000000000000002',
    note: 'order 4000000000000002 at 1700000000004',
    at: '1700000000000004',
    ratio: '0.4242424242424242',
  }),
  'a database password that is its user name': {
    env: { PGPASSWORD: 'postgres', DATABASE_URL: 'postgres://shopdb:shopdb@db.example/shopdb' },
    code: `function subject() { const url = new URL(process.env.DATABASE_URL); return [url.protocol, url.username, process.env.PGPASSWORD]; }
      subject();`,
    value: ['postgres:', 'shopdb', 'postgres'],
  },
  'a password that is a word of the source': {
    given: { password: 'total', oldPassword: 'pending', total: 3, state: 'pending' },
    code: "function subject(order) { return [order.total, order.state === 'pending', order.password.length]; }\nsubject(given);",
    value: [3, true, 5],
  },
  'a token that the code makes of ordinary values': {
    code: `function subject(id) { return { token: 'job-' + id + '-' + (id * 7919).toString(36) }; }\nsubject(4711);`,
    value: { token: 'job-4711-m7lt5' },
  },
  'a value that replaces a secret': {
    given: { user: 'ada', password: 'made-up-20' },
    code: "function subject(form) { return { ...form, password: '[REDACTED]', apiKey: '*'.repeat(8) }; }\nsubject(given);",
    secrets: ['made-up-20'],
    value: { user: 'ada', password: '[REDACTED]', apiKey: '********' },
  },
};

const HASH = `function digest(text) { let sum = 0; for (const each of text) sum = (sum * 31 + each.charCodeAt(0)) % 1e9; return sum; }
  function subject(password) { return digest(password); }
  subject(given);`;

const computing = {
  'the report says that masking may be why it differs, and what to do': {
    given: 'made-up-21',
    code: HASH,
    secrets: ['made-up-21'],
    // The code is unchanged, so it is not what differs.
    status: 'incomplete',
    check: ({ notes }) =>
      assert.deepEqual(
        notes.filter((note) => note.includes('Masking')),
        [
          'Masking may be why this replay differs: it ran on stand-ins for secrets (password), so a hash, signature or ' +
            'comparison that own code computes from one comes out otherwise. Name the function that computes it in the ' +
            'rule\'s "impersonate", or set "redact": false, and record again.',
        ],
      ),
  },
  'it is the same once the computing function is impersonated': {
    given: 'made-up-21',
    code: HASH,
    rule: { impersonate: ['*/main.mjs::digest'] },
  },
};

maskedPrograms({
  'ordinary values are left as they are': ordinary,
  'where own code computes from a secret': computing,
});

maskedPrograms(
  { 'with redact off': { 'nothing is masked': unchanged({ password: 'made-up-22' }) } },
  { redact: false },
);
