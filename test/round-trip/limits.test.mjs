import assert from 'node:assert/strict';
import { roundTrips } from '../support/round-trip.mjs';

const cutBy = (pattern) => (results) => assert.match(results.at(-1).differences.at(-1).message, pattern);

roundTrips(
  'limits',
  {
    'an endless stream is cut by size, and the call still ends': {
      status: ['incomplete'],
      check: cutBy(/limits\.recordingBytes/),
      code: `import { Readable } from 'node:stream';
        async function subject(stream) { let n = 0; for await (const chunk of stream) if ((n += chunk.length) > 3e6) return n; }
        await report(() => subject(new Readable({ read() { this.push('x'.repeat(1000)); } })));`,
    },
    'a huge argument is cut': {
      status: ['same', 'incomplete'],
      check: cutBy(/limits\.recordingBytes/),
      code: `const subject = (text) => text.length; await report(() => subject('x'), () => subject('x'.repeat(600000)));`,
    },
    'a large queue that changes at every step is cut, and does not stall': {
      status: ['incomplete'],
      check: cutBy(/more work/),
      code: `const queue = Array.from({ length: 5000 }, (_, i) => i);
        async function subject() { let sum = 0; while (queue.length) { sum += queue.shift(); await null; } return sum; }
        await report(subject);`,
    },
    'many writes to one slot cost nothing': {
      code: `function subject(state) { for (let i = 0; i < 200000; i++) state.last = { i }; return state.last.i; } await report(() => subject({}));`,
    },
    'a call that is under way when the process ends is unfinished': {
      recordings: 1,
      status: ['incomplete'],
      check: cutBy(/process ended first/),
      code: `async function subject() { await new Promise(() => {}); } subject();`,
    },
    'deep recursion replays': {
      code: `const down = (n) => (n ? down(n - 1) + 1 : 0); const subject = () => down(3000); await report(subject);`,
    },
  },
  { limits: { recordingBytes: 500_000 } },
);

roundTrips(
  'limits.durationMs',
  {
    'a call that never ends gives up its place': {
      rule: { concurrency: 1 },
      recordings: 2,
      status: ['incomplete', 'incomplete'],
      check: cutBy(/limits\.durationMs/),
      code: `import { sleep } from 'kit';
        async function subject() { await new Promise(() => {}); }
        for (const _ of [1, 2]) { subject(); await sleep(400); await sleep(100); }`,
    },
    'a long computation is cut, and keeps its outcome': {
      status: ['incomplete'],
      check: cutBy(/limits\.durationMs/),
      code: `const one = () => 1; const spin = () => { let n = 0; for (let i = 0; i < 20000; i++) n += one(); return n; };
        function subject(until) { while (Date.now() < until) spin(); return 'done'; }
        await report(() => subject(Date.now() + 400));`,
    },
  },
  { limits: { durationMs: 100 } },
);
