import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseSettings } from '../../dist/agent/config/parse.js';
import { scheduleTest } from '../../dist/agent/rules/schedule.js';

/** 5 January 2026 is a Monday. */
function openAt(schedule, ...times) {
  const [rule] = parseSettings(JSON.stringify({ rules: [{ method: 'a.js::f', schedule }] })).settings.rules;
  let clock;
  const isOpen = scheduleTest(rule.schedule, () => clock);
  return times.map((time) => {
    clock = Date.parse(`2026-${time}Z`);
    return isOpen();
  });
}

for (const schedule of [
  'Mon-Fri 09:00-17:00 Europe/Berlin',
  { days: 'weekdays', hours: '9-17', timeZone: 'Europe/Berlin' },
  { weekdays: [1, 2, 3, 4, 5], hours: [9, 17], timezone: 'Europe/Berlin' },
  { days: ['mon', 'Tuesday', 'wed-fri'], from: '09:00', to: '17:00', timeZone: 'Europe/Berlin' },
  ['Mon 9-12, 12-17 Europe/Berlin', 'Tue - Fri 9 - 17 Europe/Berlin'],
]) {
  test(`office hours, summer time included: ${JSON.stringify(schedule)}`, () => {
    const times = ['01-05T07:59', '01-05T08:00', '01-05T15:59', '01-05T16:00', '01-10T12:00', '07-07T07:00'];
    assert.deepEqual(openAt(schedule, ...times), [false, true, true, false, false, true]);
  });
}

test('a night belongs to the day on which it begins', () => {
  const times = ['01-10T01:00', '01-10T23:00', '01-11T05:59', '01-11T06:00', '01-11T23:00'];
  assert.deepEqual(openAt('Sat 22-6 UTC', ...times), [false, true, true, false, false]);
});
