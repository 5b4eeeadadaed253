import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { jsonSchema } from '../../dist/agent/config/keys.js';
import { checkout } from '../support/project.mjs';

const read = (name) => fs.readFileSync(path.join(checkout, name), 'utf8');
const regenerate = `node -p "JSON.stringify(require('./dist/agent/config/keys.js').jsonSchema(), null, 2)" > config.schema.json`;

test('config.schema.json is what the table of keys gives', () => {
  assert.deepEqual(JSON.parse(read('config.schema.json')), jsonSchema(), `It is out of date. Run: ${regenerate}`);
});

test('the docs name every key', () => {
  const { $schema, ...settings } = jsonSchema().properties;
  const keys = [settings, settings.rules.items.properties, settings.limits.properties].flatMap(Object.keys);
  const docs = read('docs/rules.md');
  assert.deepEqual(
    keys.filter((key) => !docs.includes(`\`${key}\``)),
    [],
  );
});
