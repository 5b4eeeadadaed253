// Preloaded into every server, bare too. It answers the harness between loads, and does nothing during one.
const { isMainThread } = require('node:worker_threads');

/** OpenTelemetry and Tusk Drift hold spans back in batches, behind these globals. */
const TRACERS = ['opentelemetry.js.api.1', 'td-opentelemetry.js.api.1'].map(Symbol.for);

if (isMainThread && process.send) {
  process.on('message', async (message) => {
    for (const key of TRACERS) await globalThis[key]?.trace?.getDelegate().forceFlush();
    if (message === 'exit') process.exit(0);
    const { user, system } = process.cpuUsage();
    process.send({ cpuUs: user + system, rssBytes: process.memoryUsage.rss() });
  });
  process.on('disconnect', () => process.exit(1));
}
