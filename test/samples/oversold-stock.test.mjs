import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { Relay } from '../../samples/support/relay.mjs';
import { reasonToSkip, urlOf } from '../services/services.mjs';
import { installedCopy } from '../support/checkout-copy.mjs';
import { shell, succeed } from '../support/shell.mjs';
import { Demo } from './demo.mjs';

describe('the oversold stock sample', { skip: await reasonToSkip(['PostgreSQL']) }, () => {
  const demo = new Demo(installedCopy(), 'oversold-stock');
  const runAgain = (env) => shell('node demo.mjs', demo.folder, env);
  let relay;
  before(async () => {
    relay = await Relay.to(urlOf('PostgreSQL'));
    await demo.run({ PG_URL: relay.url });
    relay.cut();
  });

  it('catches the race under load, and replays it', () => {
    assert.ok(Number(/^Sale \d+ sold (\d+) of 5$/m.exec(demo.stdout)?.[1]) > 5, demo.stdout);
    assert.match(
      demo.stdout,
      /Stock.reserve {2}same\n {2}The failure remains: Oversold: kettle-\d+: saw [1-5] in stock, took 1, left -/,
    );
  });

  it('replays every recording with the database out of reach', async () => {
    const command = demo.replayCommand.replace(/\d+$/, '--all --json');
    const results = JSON.parse((await succeed(command, demo.root, { PG_URL: relay.url })).stdout);
    assert.deepEqual(
      new Set(results.map(({ status, error }) => `${status} ${error.name}`)),
      new Set(['same Oversold']),
    );
    assert.equal(relay.refused, 0);
  });

  it('prints a command that pauses in the service, with the recorded arguments', { timeout: 120_000 }, async (t) => {
    const { client, pause, exit } = await demo.debug(t);
    assert.match(pause.url, /samples\/oversold-stock\/src\/stock\.js$/);
    assert.match(await pause.evaluate('[sku, quantity].join()'), /^kettle-\d+,1$/);
    assert.equal(await client.go('resume'), undefined);
    assert.equal(await exit, 0);
  });

  it("reports the README's fix as another query, and then oversells nothing", async () => {
    await demo.assertFixReplaysAsShown('src/stock.js', { PG_URL: relay.url });
    assert.match((await runAgain({ PG_URL: urlOf('PostgreSQL') })).output, /None of 20 sales was oversold/);
  });
});
