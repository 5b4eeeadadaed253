import assert from 'node:assert/strict';
import { maskedPrograms } from './programs.mjs';

const base64 = (text, kind = 'base64') => Buffer.from(text).toString(kind);
const JWT = `${base64('{"alg":"HS256"}', 'base64url')}.${base64('{"sub":"ada"}', 'base64url')}.madeUpSignature0123456789`;
const PEM_LINES = ['TWFkZVVwS2V5TWF0ZXJpYWwwMTIzNDU2Nzg5TWFkZVVwS2V5TWF0ZXJpYWwwMTIz', 'Tm90QVJlYWxLZXk5OQ=='];
const PEM = ['-----BEGIN PRIVATE KEY-----', ...PEM_LINES, '-----END PRIVATE KEY-----'].join('\n');

const byName = {
  'of a parameter, and equal secrets stay equal': {
    given: ['ada', 'made-up-pw-01', 'made-up-pw-01', 'made-up-pw-02'],
    code: `function subject(user, password, again, oldPassword) { return [user, password === again, password === oldPassword, password.length]; }
      subject(...given);`,
    secrets: ['made-up-pw-01', 'made-up-pw-02'],
    value: ['ada', true, false, 13],
  },
  'of a Map entry, a variable and a private field': {
    given: ['made-up-map-03', 'made-up-var-04', 'made-up-field-05'],
    code: `const settings = new Map([['client_secret', given[0]]]);
      let accessToken = given[1];
      class Client { #apiKey = given[2]; call() { return kit.send(this.#apiKey); } }
      const client = new Client();
      function subject() { return kit.send(settings.get('client_secret'), accessToken) + client.call(); }
      subject();`,
    secrets: ['made-up-map-03', 'made-up-var-04', 'made-up-field-05'],
  },
  'in a list of headers, and among cookies': {
    given: ['Host', 'shop.example', 'X-Api-Key', 'madeupheader', 'Cookie', 'theme=dark; sid=s%3Amade-up-06.sig; n=1'],
    code: `function subject(req) { return Object.fromEntries(req.rawHeaders[5].split('; ').map((pair) => pair.split('='))).theme; }
      subject({ rawHeaders: given });`,
    secrets: ['madeupheader', 'made-up-06'],
    value: 'dark',
  },
  'that a call asks for or sets': {
    given: { headers: { authorization: 'Token madeupasked' }, id: 'made-up-07' },
    code: `const id = given.id;
      function subject(req) { req.setHeader('set-cookie', 'sid=' + id + '; Path=/'); return req.get('authorization').split(' ')[0]; }
      subject(kit.request(given.headers));`,
    secrets: ['madeupasked', 'made-up-07'],
    value: 'Token',
  },
  'in JSON, a form and a query, which the code then parses': {
    given: [
      '{"user":"ada","password":"made \\"up\\" \\u00e9 08"}',
      'user=ada&pwd=made+up%2609',
      '/a?page=2&token=madeup10x9z',
    ],
    code: `function subject(json, form, url) {
        const { user, password } = JSON.parse(json);
        kit.send(password, decodeURIComponent(form.split('=')[2].replaceAll('+', ' ')), url.split('=')[2]);
        return [user, url.split('&')[0]];
      }
      subject(...given);`,
    secrets: ['made "up" é 08', 'made \\"up', 'made up&09', 'made+up', 'madeup10x9z'],
    value: ['ada', '/a?page=2'],
  },
  'as a number': {
    given: { pin: 48213, cvv: '739', amount: 739 },
    code: `function subject(card) { kit.send(card.pin, card.cvv); return [card.amount, card.pin === 0, card.pin, card.cvv]; }
      subject(given);`,
    check: ({ value }) => {
      assert.equal(value[0], 739);
      assert.match(`${value[2]} ${value[3]}`, /^(?!48213)\d{5} (?!739)\d{3}$/);
    },
  },
  'in the environment, though the call never reads it there': {
    env: { MAILER_TOKEN: 'made-up-env-11' },
    code: `process.env.LATE_SECRET = ['made', 'up', 'late', 12].join('-');
      await new Promise((resolve) => setTimeout(resolve, 50));
      function subject(line) { return line.length; }
      subject('sent with ' + process.env.MAILER_TOKEN + ' and ' + process.env.LATE_SECRET);`,
    secrets: ['made-up-env-11', 'made-up-late-12'],
  },
};

const byForm = {
  'credentials in a URL': {
    given: 'postgres://shop:made%40up-13@db.example:5432/shop',
    code: `function subject(text) { const url = new URL(text); kit.send(decodeURIComponent(url.password), url); return [url.username, url.host]; }
      subject(given);`,
    secrets: ['made@up-13'],
    value: ['shop', 'db.example:5432'],
  },
  'Basic credentials, which the code decodes': {
    given: `Basic ${base64('ada:made-up-14')}`,
    code: `function subject(line) { const [user, rest] = atob(line.slice(6)).split(':'); kit.send(rest); return user; }
      subject(given);`,
    secrets: ['made-up-14', base64('ada:made-up-14')],
    value: 'ada',
  },
  'a JWT, whose claims the code reads': {
    given: JWT,
    code: `function subject(text) { const parts = text.split('.'); kit.send(parts[2]); return [parts.length, JSON.parse(Buffer.from(parts[1], 'base64url')).sub]; }
      subject(given);`,
    secrets: ['madeUpSignature0123456789'],
    value: [3, 'ada'],
  },
  "an issuer's key and a PEM key": {
    given: [['sk', 'test', 'madeUp0000madeUp15'].join('_'), PEM],
    code: `function subject(a, b) { kit.send(JSON.stringify({ b })); return [a.startsWith('sk_test_'), b.split('\\n')[0]]; }
      subject(...given);`,
    secrets: ['madeUp0000madeUp15', ...PEM_LINES],
    value: [true, '-----BEGIN PRIVATE KEY-----'],
  },
  "a card number, which still passes Luhn's check": {
    given: '4242 4242 4242 4242',
    code: `function subject(typed) {
        const digits = typed.replaceAll(' ', '');
        kit.send(digits);
        const sum = [...digits].reverse().reduce((total, d, i) => total + (i % 2 ? (d * 2) % 9 || +d : +d), 0);
        return [sum % 10, digits.slice(-4)];
      }
      subject(given);`,
    secrets: ['4242 4242 4242 4242', '4242424242424242'],
    value: [0, '4242'],
  },
};

const copies = {
  'in keys, buffers, encodings and ill-formed text': {
    given: { password: 'Mädé up/16+x' },
    code: `function subject({ password }) {
        kit.send({ [password]: 1 }, Buffer.from('<' + password + '>'), '\\ud800' + password, Symbol.for(password));
        for (const lead of ['', 'a', 'ab']) kit.send(Buffer.from(lead + password + '!').toString('base64'));
        kit.send(encodeURIComponent(password), Buffer.from(password).toString('hex'), password.toUpperCase());
      }
      subject(given);`,
    secrets: ['Mädé up/16+x', 'MÄDÉ UP/16+X'],
  },
  'in an error, its stack and the summary': {
    given: { apiKey: 'made-up-thrown-17' },
    code: `function subject({ apiKey }) { try { kit.fail(apiKey); } catch (error) { kit.send(error.stack); throw new Error(error.message); } }
      subject(given);`,
    secrets: ['made-up-thrown-17'],
    check: ({ error }) => assert.match(error.message, /^refused: [a-z]{4}-[a-z]{2}-[a-z]{6}-\d\d$/),
  },
  'cut short for a log': {
    given: { apiKey: 'q7madeup18x4w9z2k5' },
    code: `function subject({ apiKey }) { return kit.send(apiKey.slice(0, 10) + '…', '****' + apiKey.slice(-4)); }
      subject(given);`,
    secrets: ['q7madeup18', '**z2k5'],
  },
  'in the bytes that a token is made of': {
    code: `import { randomBytes, randomUUID } from 'node:crypto';
      function subject() { return { token: randomBytes(16).toString('hex'), secret: randomBytes(32).toString('base64url'), sessionId: 'sess_' + randomUUID() }; }
      subject();`,
  },
  'in a body that arrives in pieces': {
    given: ['{"password":"made-u', 'p-pieces-19","n":1}'],
    code: `function subject(chunks) { const { password, n } = JSON.parse(Buffer.concat(chunks)); kit.send(password); return n; }
      subject(given.map((text) => Buffer.from(text)));`,
    secrets: ['made-up-pieces-19', 'p-pieces-19'],
    value: 1,
  },
};

const asked = {
  'by key, with all that is under it': {
    given: { homeAddress: { street: 'Madeup Lane', floor: 2 }, city: 'Oslo' },
    code: 'function subject(user) { kit.send(user.homeAddress.street); return user.city; }\nsubject(given);',
    secrets: ['Madeup Lane'],
    value: 'Oslo',
  },
  'by pattern, keeping what the pattern spells': {
    given: 'member ACME-204981 called',
    code: "function subject(line) { return line.includes('ACME-'); }\nsubject(given);",
    secrets: ['204981'],
    value: true,
  },
};

maskedPrograms(
  {
    'a secret is found by its name': byName,
    'a secret is found by its form': byForm,
    'every copy is masked': copies,
    'redact masks more': asked,
  },
  { redact: { keys: ['home_address'], patterns: ['ACME-\\d{6}'] } },
);
