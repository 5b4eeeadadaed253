import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { backEnd, multipart, runMock, sendJson, stopAll, TRAP, TRAP_ROUTE } from './support.mjs';

const OPENAPI = `
openapi: 3.0.3
servers: [{ url: 'https://api.example.com/{version}', variables: { version: { default: v1 } } }]
paths:
  /pets/{id}:
    parameters: [{ name: id, in: path, required: true, schema: { type: integer, minimum: 0, exclusiveMinimum: true } }]
    get:
      responses:
        404: { content: { application/json: { examples: { gone: { value: { why: gone } }, never: { value: { why: never } } } } } }
        200: { content: { application/json: { schema: { $ref: 'parts/pet.yaml#/Pet' } } } }
    delete: { responses: { 204: { description: deleted } } }
  /pets/mine:
    get: { responses: { 200: { content: { application/json: { example: { 'list|5': '${TRAP}' } }, text/csv: { example: 'a,b' } } } } }
  /pets:
    get:
      parameters:
        - { name: tags, in: query, schema: { type: array, items: { type: string, enum: [a, b] } } }
        - { name: X-Page, in: header, required: true, schema: { type: integer } }
      responses:
        200: { headers: { X-Left: { schema: { type: integer, example: 7 } } }, content: { application/json: { example: [] } } }
    post:
      requestBody:
        required: true
        content:
          application/json: { schema: { $ref: 'parts/pet.yaml#/Pet' } }
          multipart/form-data: { schema: { type: object, required: [photo, age], properties: { age: { type: integer } } } }
      responses: { 201: { description: made } }
  /ruled: { get: { responses: { 200: { description: never } } } }
`;

const PET = `
Pet:
  type: object
  additionalProperties: false
  required: [id, name]
  properties:
    id: { type: integer, minimum: 10, readOnly: true }
    name: { type: string, minLength: 8 }
    kind: { type: string, enum: [cat, dog], nullable: true }
    code: { type: string, pattern: '^[A-Z]{3}$' }
    born: { type: string, format: date }
    pin: { type: string, writeOnly: true }
    friends: { type: array, items: { $ref: '#/Pet' } }
`;

const SWAGGER = {
  swagger: '2.0',
  basePath: '/api',
  definitions: {
    Order: { type: 'object', required: ['total'], properties: { total: { type: 'number', example: 9.5 } } },
  },
  paths: {
    '/orders': {
      get: {
        parameters: [{ name: 'limit', in: 'query', type: 'integer', maximum: 5, required: true }],
        responses: { 200: { schema: { type: 'array', items: { $ref: '#/definitions/Order' } } } },
      },
      post: {
        parameters: [{ name: 'order', in: 'body', required: true, schema: { $ref: '#/definitions/Order' } }],
        responses: { 201: { examples: { 'application/json': { id: 1 } } } },
      },
    },
  },
};

describe('an OpenAPI document', () => {
  const project = new Project({
    'api.yaml': OPENAPI,
    'parts/pet.yaml': PET,
    'seam.mock.js': `module.exports = { openapi: 'api.yaml', routes: { '/ruled': 'rule', ${TRAP_ROUTE} } };`,
  });
  let mock;
  const problems = async (...request) => (await mock.ask(...request)).json?.problems?.map((text) => text.split(':')[0]);
  before(async () => {
    mock = await runMock(project, ['--validate']);
  });
  after(stopAll);

  it('gives its examples as they are, after the rules', async () => {
    const { json, source } = await mock.ask('/v1/pets/mine');
    assert.deepEqual([json, source], [{ 'list|5': TRAP }, 'openapi; operation="GET /pets/mine"; body=example']);
    assert.equal((await mock.ask('/pets/mine', { headers: { accept: 'text/csv' } })).text, 'a,b');
    assert.deepEqual((await mock.ask('/evaluated')).json, { evaluated: false });
    assert.equal((await mock.ask('/ruled')).text, 'rule');
    assert.equal((await mock.ask('/pets/1', { method: 'DELETE' })).status, 204);
  });

  it('generates data that fits a schema of another file, which refers to itself', async () => {
    const { json, source } = await mock.ask('/pets/1');
    assert.match(source, /body=generated/);
    assert.ok(json.id >= 10 && json.name.length >= 8 && Array.isArray(json.friends) && !('pin' in json));
    assert.match(`${json.kind} ${json.code} ${json.born}`, /^cat [A-Z]{3} \d{4}-\d\d-\d\d$/);
  });

  it('gives the response that Prefer names', async () => {
    const { status, json } = await mock.ask('/pets/1', { headers: { prefer: 'code=404, example=never' } });
    assert.deepEqual([status, json], [404, { why: 'never' }]);
    assert.match((await mock.ask('/pets/1', { headers: { prefer: 'code=500' } })).json.error, /it has 200, 404/);
  });

  it('validates parameters and bodies', async () => {
    assert.deepEqual([await problems('/pets/x'), await problems('/pets/0')], [['path.id'], ['path.id']]);
    assert.deepEqual(await problems('/pets?tags=a&tags=c'), ['query.tags.1', 'header.X-Page']);
    assert.equal((await mock.ask('/pets?tags=a', { headers: { 'x-page': '2' } })).headers['x-left'], '7');
    assert.equal((await mock.ask('/pets', { json: { name: 'long enough', kind: null } })).status, 201);
    assert.deepEqual(await problems('/pets', { json: { name: 'short', friends: [{}] } }), [
      'body.name',
      'body.friends.0',
    ]);
    assert.deepEqual(await problems('/pets', { json: { name: 'long enough', more: 1 } }), ['body']);
    assert.deepEqual(await problems('/pets', { method: 'POST' }), ['body']);
    assert.deepEqual(await problems('/pets', { body: 'a', headers: { 'content-type': 'text/plain' } }), [
      'header.content-type',
    ]);
    assert.equal((await mock.ask('/pets', await multipart({ age: '3', photo: new File(['x'], 'x') }))).status, 201);
    assert.deepEqual(await problems('/pets', await multipart({ age: 'old' })), ['body', 'body.age']);
  });

  it('is reloaded, and reads no file far from it', async () => {
    await mock.saved({ 'parts/pet.yaml': 'Pet: { example: { edited: true } }' });
    assert.deepEqual((await mock.ask('/pets/1')).json, { edited: true });
    const far = new Project({ 'far.json': { example: 'far' } }).path('far.json');
    await mock.saved({ 'parts/pet.yaml': `Pet: { $ref: '${far}' }` }, /only files in its folder or in the project/);
    assert.equal((await mock.ask('/v1/pts/1')).json.nearest[0], 'GET /v1/pets/{id}');
  });

  it('may be Swagger 2 at a URL, and validates only when asked', async () => {
    const { url } = await backEnd((_, res) => sendJson(res, SWAGGER));
    const [lax, strict] = await Promise.all(
      [[], ['--validate']].map((more) => runMock(new Project(), ['--openapi', url, ...more])),
    );
    assert.deepEqual((await lax.ask('/api/orders?limit=9')).json, [{ total: 9.5 }]);
    assert.deepEqual((await strict.ask('/api/orders', { json: { total: 1 } })).json, { id: 1 });
    for (const request of [['/api/orders?limit=9'], ['/api/orders', { json: { total: '1' } }]])
      assert.equal((await strict.ask(...request)).status, 400);
    assert.equal((await strict.ask('/api/orders?limit=5')).status, 200);
  });
});

it('generates texts that fit their patterns, and ends a schema that refers to itself', async () => {
  const patterns = { zip: '^\\d{5}$', sku: '^[A-Z]{3}-\\d{2}$', slug: '^\\w+$', either: '^(ab|c\\.)[^a-z]?$' };
  const self = { $ref: '#/components/schemas/Part' };
  const texts = Object.entries(patterns).map(([key, pattern]) => [key, { type: 'string', pattern }]);
  const properties = { ...Object.fromEntries(texts), parent: self, parts: { type: 'array', items: self } };
  const document = {
    openapi: '3.0.3',
    paths: { '/part': { get: { responses: { 200: { content: { 'application/json': { schema: self } } } } } } },
    components: { schemas: { Part: { type: 'object', required: ['zip'], properties } } },
  };
  const mock = await runMock(new Project({ 'api.json': document }), ['--openapi', 'api.json']);
  const { json } = await mock.ask('/part');
  await mock.stop();
  for (const [key, pattern] of Object.entries(patterns)) assert.match(json[key], new RegExp(pattern));
  assert.deepEqual([json.parent, json.parts], [undefined, []]);
});
