// Random secrets in random surroundings. A failure names its seed.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import vm from 'node:vm';
import { alignSource, createMasker } from '../../dist/recording/mask/index.js';

const ALPHABETS = [
  'abcdefghijklmnopqrstuvwxyz',
  'ABCDEFGHIJKLMNOPQRSTUVWXYZ',
  '0123456789',
  ' !"#$%&\'()*+,-./:;<=>?@\\_`~',
  'äÖßяЖ密码🔑',
];
const base64 = (text, kind = 'base64') => Buffer.from(text).toString(kind);
const SURROUNDINGS = [
  (secret) => secret,
  (secret) => `failed for "${secret}" again`,
  (secret) => `https://shop.example/in?note=${encodeURIComponent(secret)}&page=2`,
  (secret) => `${new URLSearchParams({ password: secret, user: 'ada' })}`,
  (secret) => JSON.stringify({ password: secret }),
  (secret) => JSON.stringify([JSON.stringify([secret])]),
  (secret) => base64(`a${secret}.`),
  (secret) => base64(`ab${secret}`),
  (secret) => `Basic ${base64(`ada:${secret}`)}`,
  (secret) => base64(secret, 'hex'),
];

function randomSecret(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const characters = ALPHABETS.filter((_, i) => i === 0 || below(2)).flatMap((alphabet) => [...alphabet]);
  return `Z${Array.from({ length: 6 + below(30) }, () => characters[below(characters.length)]).join('')}7q`;
}

function recordingOf(args, params, code = '') {
  const root = { how: 'call', target: null, self: null, args, params };
  const body = { modules: [{ source: 'real' }], things: [], root, events: [], frames: [], finals: [], stacks: [] };
  return { summary: {}, body, sources: [Object.freeze({ hash: 'real', file: 'app.js', format: 'commonjs', code })] };
}

const newMasker = () => createMasker({ keys: [], patterns: [] }, {});
const formOf = (text) =>
  text
    .replace(/[a-z]/g, 'a')
    .replace(/[A-Z]/g, 'A')
    .replace(/\d/g, '0')
    .replace(/[^ -~]/g, 'é');

it('masks each copy as the code would make it of the stand-in, which has the form of the secret', () => {
  const masker = newMasker();
  for (let seed = 1; seed <= 500; seed++) {
    const secret = randomSecret(seed);
    const copies = SURROUNDINGS.map((surround) => surround(secret));
    const { args } = masker.mask(recordingOf([...copies], ['password'])).body.root;
    const [standIn] = args;
    assert.notEqual(standIn, secret, `seed ${seed}`);
    assert.equal(formOf(standIn), formOf(secret), `seed ${seed}`);
    assert.equal(Buffer.byteLength(standIn), Buffer.byteLength(secret), `seed ${seed}`);
    assert.deepEqual(
      args,
      SURROUNDINGS.map((surround) => surround(standIn)),
      `seed ${seed}: ${secret}`,
    );
  }
});

it('masks a copy in another case, whatever letters the stand-in has drawn', () => {
  for (let seed = 1; seed <= 500; seed++) {
    const secret = `${randomSecret(seed)}${'éßÿµİς'[seed % 6]}`;
    const { args } = newMasker().mask(recordingOf([secret, secret.toUpperCase(), secret.toLowerCase()], ['password']))
      .body.root;
    assert.deepEqual(args.slice(1), [args[0].toUpperCase(), args[0].toLowerCase()], `seed ${seed}: ${secret}`);
    assert.notEqual(args[1], secret.toUpperCase(), `seed ${seed}`);
  }
});

it('keeps a source runnable, and aligns the working file with it before and after an edit', () => {
  for (let seed = 1; seed <= 200; seed++) {
    const secret = randomSecret(seed);
    const code = `const half = 1 / 2, sign = /["'/]/;\nconst apiKey = ${JSON.stringify(secret)}; // it's here\napiKey;`;
    const recording = recordingOf([secret], ['text'], code);
    const { body, sources } = newMasker().mask(recording);
    const [standIn] = body.root.args;
    assert.notEqual(standIn, secret, `seed ${seed}`);
    assert.equal(vm.runInThisContext(`{${sources[0].code}}`), standIn, `seed ${seed}`);
    assert.notEqual(sources[0].hash, 'real');
    assert.equal(body.modules[0].source, sources[0].hash);
    for (const added of ['', "const added = 'a line';\n"]) {
      const working = { ...recording.sources[0], code: added + code };
      assert.equal(alignSource(working, sources[0]).code, added + sources[0].code, `seed ${seed}`);
    }
  }
});

it('keeps short secrets unequal, however many there are', () => {
  const pins = Array.from({ length: 2000 }, (_, i) => String(1000 + i));
  const { args } = newMasker().mask(recordingOf([...pins], Array(pins.length).fill('pin'))).body.root;
  assert.equal(new Set(args).size, pins.length);
  assert.ok(args.every((standIn, i) => standIn !== pins[i]));
});

it('gives a secret one stand-in within a process, and another in the next', () => {
  const line = 'GET /in?password=made-up-for-a-log-40 failed';
  const masker = newMasker();
  assert.match(masker.maskText(line), /^GET \/in\?password=(?!made-up)[a-z\d-]{20} failed$/);
  assert.equal(masker.maskText(line), masker.maskText(line));
  assert.notEqual(newMasker().maskText(line), masker.maskText(line));
});
