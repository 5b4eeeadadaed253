import assert from 'node:assert/strict';
import { test } from 'node:test';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { exchangeRecording, storedMessage } from '../../dist/recording/exchange.js';
import { createMasker } from '../../dist/recording/mask/index.js';

const SECRET = 'Zx81kqP0vB7mWt42';

function masked({ url = '/', headers = [], body = '', response = {} }) {
  const message = (given) => storedMessage({ headers: given.headers ?? [], body: Buffer.from(given.body ?? '') }, 1e6);
  const exchange = {
    request: { ...message({ headers, body }), method: 'POST', url, origin: 'http://localhost' },
    response: { ...message(response), status: 200 },
  };
  return createMasker({ keys: [], patterns: [] }, {}).mask(exchangeRecording(exchange, 1, 1));
}

function textOf({ summary, body: { exchange } }) {
  const parts = [exchange.request, exchange.response].flatMap(({ headers, body }) => [headers, Buffer.from(body)]);
  return [JSON.stringify(summary), exchange.request.url, ...parts].join('\n');
}

const typed = (type, body) => ({ headers: [['Content-Type', type]], body });
const json = (value, indent) => typed('application/json', JSON.stringify(value, null, indent));
const form = (body) => typed('application/x-www-form-urlencoded', body);
const part = (head, value) => typed('multipart/form-data; boundary=b', `--b\r\n${head}\r\n\r\n${value}\r\n--b--\r\n`);
const packed = (encoding, pack) => ({
  response: { headers: [['Content-Encoding', encoding]], body: pack(`{"apiKey":"${SECRET}"}`) },
});

for (const [name, exchange, secret = SECRET] of [
  ['a bearer token', { headers: [['Authorization', `Bearer ${SECRET}`]] }],
  ['Basic credentials', { headers: [['authorization', `Basic ${btoa(`ann:${SECRET}`)}`]] }, btoa(`ann:${SECRET}`)],
  ['a key in a header', { headers: [['X-API-Key', SECRET]] }],
  ['a plain token in a header', { headers: [['X-Token', 'letmein-please']] }, 'letmein-please'],
  ['a cookie', { headers: [['Cookie', `theme=dark; sid=${SECRET}`]] }],
  ['a cookie that is set', { response: { headers: [['Set-Cookie', `sid=${SECRET}; Path=/; HttpOnly`]] } }],
  ['a query', { url: `/a?page=1&token=${SECRET}` }],
  ['a referrer', { headers: [['Referer', `http://localhost/reset?token=${SECRET}`]] }],
  ['a redirect', { response: { headers: [['Location', `/done#access_token=${SECRET}&a=1`]] } }],
  ['a copy in the path', { url: `/keys/${SECRET}`, ...json({ apiKey: SECRET }) }],
  ['JSON', json({ user: { password: SECRET } }, 8)],
  ['a token in JSON', { response: json({ token: SECRET }) }],
  ['a number in JSON', json({ pin: 493817 }), '493817'],
  ['a pair in JSON', json([{ name: 'password', value: SECRET }])],
  ['a table in JSON', json({ secrets: { stripe: SECRET } })],
  ['a long value in JSON', json({ password: SECRET.repeat(600) })],
  ['non-ASCII JSON', json({ password: 'пароль-Größe-7' }), 'пароль'],
  ['escaped JSON', typed('application/json', '{"password":"Gr\\u00f6\\u00dfe-lauter7"}'), 'lauter7'],
  ['a form', form(`user=ann&password=${SECRET}%26%C3%A9+x`)],
  ["a form's first field", form('token=letmein-please&a=1'), 'letmein-please'],
  ['a multipart field', part('Content-Disposition: form-data; name="password"', `é${SECRET}`)],
  [
    'a multipart field without quotes',
    part('Content-Type: text/plain\r\nContent-Disposition: form-data; name=password', SECRET),
  ],
  ['a hidden input', { response: typed('text/html', `<input type="hidden" name="csrf_token" value="${SECRET}">`) }],
  ['a meta tag', { response: typed('text/html', `<meta content="${SECRET}" name="csrf-token">`) }],
  ['the state in a page', { response: typed('text/html', `<script>start({user:{token:"${SECRET}"}})</script>`) }],
  ['gzip', packed('gzip', gzipSync)],
  ['deflate and Brotli', packed('deflate, br', (text) => brotliCompressSync(deflateSync(text)))],
  ['a key of a known form in a script', { response: typed('text/javascript', `pay("sk_live_${SECRET}")`) }],
]) {
  test(`an exchange is masked in ${name}`, () => {
    const recording = masked(exchange);
    assert.ok(!textOf(recording).includes(secret), textOf(recording).slice(0, 500));
    assert.ok(recording.body.masked.length > 0);
    const { headers, body } = recording.body.exchange.request;
    assert.equal(body.length, Buffer.byteLength(exchange.body ?? ''));
    if (/json/.test(headers[0]?.[1])) JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body));
  });
}

test('a secret has one stand-in in the request and the response', () => {
  const { request, response } = masked({ ...json({ password: SECRET }), response: json({ echo: SECRET }) }).body
    .exchange;
  assert.equal(JSON.parse(Buffer.from(response.body)).echo, JSON.parse(Buffer.from(request.body)).password);
});

test('scripts, images and ordinary headers stay as they are', () => {
  const code = 'let password=form.elements[0].value,secret=decode(a1);const labels={password:"Passwort"};f(Passwort)';
  const headers = [
    ['Access-Control-Allow-Credentials', 'true'],
    ['WWW-Authenticate', 'Bearer realm="shop"'],
    ['Vary', 'Cookie'],
  ];
  for (const response of [
    typed('application/javascript', code),
    typed('image/png', '\0pwd=a1b2c3d4\xff'),
    { headers },
    typed('text/html', `<p>Hello</p><script>${code}</script>`),
  ]) {
    assert.equal(masked({ response }).body.masked, undefined, JSON.stringify(response));
  }
});

test('a body that cannot be decoded is left out, since it cannot be masked', () => {
  const { body, cut } = masked(packed('unheard-of', (text) => text)).body.exchange.response;
  assert.deepEqual([body.length, cut], [0, 'its unheard-of encoding could not be undone within 1000000 bytes']);
});
