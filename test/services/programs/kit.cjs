// What the programs share. It is excluded from own code.
const { randomBytes } = require('node:crypto');

/** A name for a schema, table or key that no other run uses. */
exports.scratch = `seam_${randomBytes(6).toString('hex')}`;

/** Starts the calls together, and prints how each ended, which its replay must reproduce. */
exports.report = async (method, ...calls) => {
  const lines = calls.map(async (call) => {
    try {
      return `RESULT ${JSON.stringify(await call()) ?? 'null'}`;
    } catch (error) {
      return `THREW ${error.name}: ${error.message}`.split('\n')[0];
    }
  });
  for (const line of lines) console.log(`${method} ${await line}`);
};

/** Sends a request to a server of the program's own, and prints the answer. */
exports.request = async (server, route, { json, ...options } = {}) => {
  const body = json && { method: 'POST', body: JSON.stringify(json) };
  const headers = { ...(json && { 'content-type': 'application/json' }), connection: 'close', ...options.headers };
  const response = await fetch(`http://127.0.0.1:${server.address().port}${route}`, { ...body, ...options, headers });
  console.log(route, response.status, response.headers.get('content-type'), await response.text());
};
