// Traces only, with just the instrumentations that the service needs, batched into a local file as OTLP JSON.
const fs = require('node:fs');
const { ExpressInstrumentation } = require('@opentelemetry/instrumentation-express');
const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
const { JsonTraceSerializer } = require('@opentelemetry/otlp-transformer');
const { NodeSDK, core } = require('@opentelemetry/sdk-node');

fs.mkdirSync('traces', { recursive: true });
const file = fs.openSync('traces/spans.jsonl', 'a');

new NodeSDK({
  serviceName: 'app',
  // A resource detector may ask a cloud's metadata service.
  autoDetectResources: false,
  instrumentations: [new HttpInstrumentation(), new ExpressInstrumentation()],
  traceExporter: {
    export(spans, done) {
      fs.writevSync(file, [JsonTraceSerializer.serializeRequest(spans), Buffer.from('\n')]);
      done({ code: core.ExportResultCode.SUCCESS });
    },
    async shutdown() {},
  },
}).start();
