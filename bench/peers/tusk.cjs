// With no API key, and `export_spans: false` in its config, Tusk Drift writes to local files only.
const { TuskDrift } = require('@use-tusk/drift-node-sdk');

TuskDrift.initialize({ env: 'bench', samplingRate: 1, logLevel: 'warn' });
// The service does no I/O as it starts, so there is nothing to tell apart from its requests.
TuskDrift.markAppAsReady();
