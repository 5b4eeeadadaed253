import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { promisify } from 'node:util';
import { cleanEnv, Project } from '../support/project.mjs';
import { backEnd, recordThrough, runMock, stopAll } from './support.mjs';

const BINARY = Buffer.from([45, 0, 255, 37, 39, 92, 10]);
const AWKWARD = `@it's "$(touch made)" \`touch made\` é\n`;
const hasCurl = process.platform !== 'win32' && spawnSync('curl', ['--version']).status === 0;

after(stopAll);

describe('export', () => {
  const project = new Project();
  let back;
  before(async () => {
    back = await backEnd(({ url }, res) => url === '/bytes' && res.end(BINARY));
    await recordThrough(project, back, [
      ["/a/../b?list[]={1,2}&q='$x'", { headers: { 'x-note': "it's `a` \xe9", 'x-empty': '', cookie: 'theme=dark' } }],
      ['/text', { method: 'PUT', body: Buffer.from(AWKWARD), headers: { 'content-type': 'text/plain' } }],
      ['/bytes', { body: BINARY }],
      ['/head', { method: 'HEAD' }],
    ]);
  });

  it('writes HAR 1.2, which imports to the same exchanges', async () => {
    assert.equal((await project.cli(['export', '--out', 'all.har'])).stdout, 'Wrote 4 requests to all.har.\n');
    const { version, entries } = JSON.parse(project.read('all.har')).log;
    assert.deepEqual(
      [version, entries[0].request.cookies, entries[0].request.queryString[1]],
      ['1.2', [{ name: 'theme', value: 'dark' }], { name: 'q', value: "'$x'" }],
    );
    assert.deepEqual([entries[1].request.postData.text, entries[2].response.content.encoding], [AWKWARD, 'base64']);
    assert.equal((await project.json(['import', 'all.har', 'copy'])).json.imported, 4);
    assert.deepEqual((await project.json(['export', 'copy', '--har'])).json.log.entries.slice(1), entries.slice(1));
  });

  it('writes curl commands that send the same requests, whatever they hold', {
    skip: !hasCurl && 'curl is not installed',
  }, async () => {
    const target = await backEnd();
    const { stdout } = await project.cli(['export', '--format', 'curl', '--target', target.url]);
    await promisify(execFile)('sh', ['-c', stdout], { cwd: project.root, env: cleanEnv });
    const essence = ({ method, url, body, headers }) => [
      method,
      url,
      body,
      ...['x-note', 'x-empty', 'cookie', 'content-type'].map((name) => headers[name]),
    ];
    assert.deepEqual(target.asked.map(essence), back.asked.map(essence));
    assert.equal(fs.existsSync(project.path('made')), false);
    assert.equal((await project.cli(['export', '4', '--curl'])).stdout, `curl ${back.url}/head \\\n  --head\n`);
  });
});

describe('import', () => {
  const entry = (url, response, request) => ({
    startedDateTime: '2026-01-01T00:00:00.000Z',
    request: {
      method: 'GET',
      url,
      headers: [
        { name: ':authority', value: 'shop.example' },
        { name: 'x-api-key', value: 'Zx81kqP0vB7mWt42' },
      ],
      ...request,
    },
    response: { status: 200, headers: [], ...response },
  });
  const headers = [
    { name: 'content-encoding', value: 'br' },
    { name: 'set-cookie', value: 'a=1\nb=2' },
  ];
  const postData = { mimeType: 'application/x-www-form-urlencoded', params: [{ name: 'q', value: 'a b' }] };
  const entries = [
    entry('https://shop.example/items', { headers, content: { mimeType: 'application/json', text: '["é"]' } }),
    entry(
      'https://shop.example/find',
      { content: { text: btoa('found'), encoding: 'base64' } },
      { method: 'POST', postData },
    ),
    entry('https://shop.example/unsaved', { content: { size: 10 } }),
    entry('data:text/plain,a'),
    null,
  ];

  it("stores a browser's entries masked, says which it skips, and the mock serves them", async () => {
    const project = new Project({ 'shop.har': `\ufeff${JSON.stringify({ log: { entries } })}` });
    const { stdout, stderr, exit } = await project.cli(['import', 'shop.har']);
    assert.deepEqual([stdout, exit], ['Imported 3 requests into .seam.\n', 0]);
    assert.match(stderr, /entry 4: its URL begins with data:\n.*entry 5: it has no URL/);
    assert.doesNotMatch((await project.cli(['export'])).stdout, /Zx81kq/);
    const mock = await runMock(project);
    const items = await mock.ask('/items');
    assert.deepEqual([items.json, items.headers['set-cookie']], [['é'], ['a=1', 'b=2']]);
    const found = await mock.ask('/find', { body: 'q=a%20b', headers: { 'content-type': postData.mimeType } });
    assert.deepEqual(
      [found.text, /match=exact/.test(found.source), (await mock.ask('/unsaved')).status],
      ['found', true, 404],
    );
  });

  it('refuses what is no HAR file', async () => {
    const project = new Project({ 'a.har': '{', 'b.har': '{}' });
    for (const file of ['a.har', 'b.har', 'c.har']) {
      const { stderr, exit } = await project.cli(['import', file]);
      assert.deepEqual(
        [/^seam-agent: (\w\.har is not a HAR file|cannot read c).*\n$/.test(stderr), exit],
        [true, 2],
        stderr,
      );
    }
  });
});
