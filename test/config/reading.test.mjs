import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadRuleFile } from '../../dist/agent/config/rule-file.js';
import { Project } from '../support/project.mjs';

delete process.env.SEAM_CONFIG;

const read = (content) => loadRuleFile(new Project({ 'seam.config.json': content }).root).settings;

function mistakesIn(content) {
  const project = new Project({ 'seam.config.json': content });
  try {
    loadRuleFile(project.root);
  } catch (error) {
    return error.mistakes.map((mistake) => mistake.replace(`${project.path('seam.config.json')}:`, ''));
  }
  assert.fail('the file was accepted');
}

const clean = '{\n  "rules": [{ "method": "src/größe.js::fit", "history": -3 }],\n  "exclude": ["test/new"]\n}\n';

test('keys that are left out get their defaults', () => {
  assert.deepEqual(read({ rules: [{ method: 'a.js::f' }] }), {
    $schema: '',
    rules: [
      {
        method: 'a.js::f',
        route: [],
        excludeRoutes: [],
        status: [],
        exception: [],
        caught: false,
        history: 10,
        varied: false,
        unnamed: false,
        exported: false,
        exitOnException: false,
        depth: Infinity,
        additivity: false,
        threadsToRecord: Infinity,
        concurrency: 1000,
        slowerThanMs: Infinity,
        sampleRate: 1,
        perMinute: Infinity,
        schedule: [],
        when: [],
        impersonate: [],
      },
    ],
    recordDumpLocation: '.seam',
    store: '',
    app: '',
    delayedStart: 0,
    recordCallerSnapshot: true,
    include: [],
    exclude: [],
    livePackages: [],
    logFileName: '',
    logFileMaxSize: 1_000_000,
    maxLogFiles: 2,
    redact: { keys: [], patterns: [] },
    limits: { recordingBytes: 32e6, memoryBytes: 256e6, diskBytes: 1e9, durationMs: 300_000 },
  });
});

test('aliases, empty strings and a history of 0 have their stated meanings', () => {
  const { rules, livePackages, recordDumpLocation, redact } = read({
    rules: [{ method: 'a.js::f', exception: '', history: 0, threadsToMonitor: 5 }],
    blacklistPackages: ['lodash'],
    recordDumpLocation: '',
    redact: false,
  });
  assert.deepEqual([rules[0].exception, rules[0].history, rules[0].concurrency], [[], 1, 5]);
  assert.deepEqual([livePackages, recordDumpLocation, redact], [['lodash'], '.seam', false]);
});

for (const [form, content] of Object.entries({
  'a byte-order mark': `\ufeff${clean}`,
  'UTF-16LE': Buffer.from(`\ufeff${clean}`, 'utf16le'),
  'UTF-16BE': Buffer.from(`\ufeff${clean}`, 'utf16le').swap16(),
  'UTF-16 and no mark': Buffer.from(clean, 'utf16le'),
  CRLF: clean.replaceAll('\n', '\r\n'),
  comments: `// what to record\n${clean.replace('"exclude"', '/* not: these */ "exclude"')}`,
  'trailing commas': clean.replace('-3 }]', '-3, },]').replace('"]\n', '",],\n'),
  'no-break spaces': clean.replaceAll('  ', '\u00a0\u00a0'),
  'doubled backslashes': clean.replace('test/new', 'test\\\\new'),
  'a single backslash that looks like an escape': clean.replace('test/new', 'test\\new'),
})) {
  test(`a file with ${form} reads like a clean one`, () => assert.deepEqual(read(content), read(clean)));
}

test('a pattern keeps its backslashes, doubled or not', () => {
  const { rules } = read(String.raw`{ "rules": [{ "method": "a.js::f", "exception": ["/\bid \d+/", "/\\d/", 7] }] }`);
  assert.deepEqual(rules[0].exception, [String.raw`/\bid \d+/`, String.raw`/\d/`, '7']);
});

const withRule = (keys) => `{ "rules": [{\n"method": "a.js::f",\n${keys}\n}] }`;

for (const [content, expected] of [
  [withRule('"histroy": 3'), '3:1: unknown key histroy: did you mean history?'],
  [withRule('"history": "3"'), '3:12: history must be a whole number, not "3": remove the quotes'],
  [withRule('"depth": 0'), '3:10: depth must be a whole number from 1 up, not 0'],
  [withRule('"caught": True'), '3:11: unexpected True: write true'],
  [withRule('"depth": 1 "history": 2'), '3:12: a comma is missing before this'],
  [withRule('"depth": 1, "depth": 2'), '3:13: depth is given twice: keep one'],
  [withRule('depth: 1'), '3:1: unexpected depth: keys and strings need double quotes'],
  [withRule('“depth”: 1'), '3:1: unexpected “depth”: use straight double quotes (")'],
  [withRule('"exception": "/full"'), '3:14: the pattern /full has no closing slash: write /full/'],
  [
    withRule('"threadsToMonitor": 1, "concurrency": 2'),
    '3:1: threadsToMonitor is another name for concurrency: keep one of them',
  ],
  [
    withRule('"sampleRate": 10'),
    '3:15: sampleRate must be a number from 0 to 1, or a percentage such as "5%", not 10: did you mean "10%"?',
  ],
  [
    withRule('"schedule": { "days": "Mon-Fry" }'),
    '3:23: "Fry" is not a day: write days as "Mon-Fri" or ["Sat", "Sun"]',
  ],
  [withRule('"schedule": { "hour": "9-17" }'), '3:15: unknown key hour: did you mean hours?'],
  [withRule('"schedule": "9-25"'), '3:13: "25" is not a time of day: write hours as "09:00-17:30"'],
  [
    withRule('"schedule": { "timeZone": "Berlin" }'),
    '3:27: "Berlin" is not a time zone: write it as "Europe/Berlin" or "UTC"',
  ],
  [
    withRule('"when": { "0": { "gt": 1, "less": 5 } }'),
    '3:9: unknown operator less: use eq, ne, in, gt, gte, lt, lte, exists or matches',
  ],
  [
    withRule('"when": "isBig(order)"'),
    `3:9: "isBig(order)" is not a comparison such as "order.total > 100 && user.plan == 'pro'": when runs no code`,
  ],
  [
    withRule('"impersonate": [{ "fallback": true }]'),
    '3:17: this names no function: add "method": "src/cache.js::*" or "extends": "Cache"',
  ],
  [
    '{ "environments": { "test": { "limits": { "diskBytes": 0 } } } }',
    '1:56: diskBytes must be a whole number from 1 up, not 0',
  ],
  ['{ "rules": [{ "method": "a.js:f" }] }', '1:25: method "a.js:f" is not file::name: did you mean "a.js::f"?'],
  ['{ "rules": [{ "metod": "a.js::f" }] }', '1:15: unknown key metod: did you mean method?'],
  [
    '{ "rules": [{}] }',
    '1:13: method is missing: add "method": "src/orders.js::checkout", or "route": "POST /orders/:id"',
  ],
  ['{ "rules": [], "include": "x" }', '1:27: include must be a list, not "x": put it between [ and ]'],
  ['{ "rules": [], "limits": { "diskByte": 1 } }', '1:28: unknown key diskByte: did you mean diskBytes?'],
  ['{ "rules": [ { "method":', '1:25: the file ends too soon: a value is missing here'],
  ['', '1:1: the file is empty: delete it and run "seam-agent init"'],
  [Buffer.from(clean, 'latin1'), '2:25: "src/gr\ufffd\ufffde.js::fit" is not valid UTF-8: save the file as UTF-8'],
]) {
  test(`a mistake is placed and mended: ${expected}`, () => assert.deepEqual(mistakesIn(content), [expected]));
}

test('every mistake is reported, in the order of the file', () => {
  const places = mistakesIn('{ "maxLogFiles": 0,\n"rules": [3],\n"redact": { "patterns": ["("] } }');
  assert.deepEqual(
    places.map((mistake) => mistake.split(': ')[0]),
    ['1:18', '2:11', '3:26'],
  );
});

test('the nearest rule file above the working directory sets the root', () => {
  const project = new Project({ 'seam.config.json': '', 'api/seam.config.json': { rules: [] }, 'api/src/a.js': '' });
  const { root, dumpFolder } = loadRuleFile(project.path('api/src'));
  assert.deepEqual([root, dumpFolder], [project.path('api'), project.path('api/.seam')]);
});
