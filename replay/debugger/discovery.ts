import type { IncomingMessage, ServerResponse } from 'node:http';
import { isAllowedHost } from './address.js';

function describeTarget(host: string, id: string): object {
  const frontend = (page: string): string =>
    `devtools://devtools/bundled/${page}.html?experiments=true&v8only=true&ws=${host}/${id}`;
  return {
    description: 'node.js instance',
    devtoolsFrontendUrl: frontend('js_app'),
    devtoolsFrontendUrlCompat: frontend('inspector'),
    id,
    title: 'seam-agent replay',
    type: 'node',
    url: 'file://',
    webSocketDebuggerUrl: `ws://${host}/${id}`,
  };
}

/** Answers the requests with which editors and Chrome find a Node process to debug. */
export function answerDiscovery(request: IncomingMessage, response: ServerResponse, host: string, id: string): void {
  if (request.method !== 'GET' || !isAllowedHost(request.headers.host)) {
    response.writeHead(400).end('WebSockets request was expected');
    return;
  }
  const route = request.url?.replace(/\/?(\?.*)?$/, '');
  let answer: object | undefined;
  if (route === '/json' || route === '/json/list') answer = [describeTarget(request.headers.host ?? host, id)];
  if (route === '/json/version') answer = { Browser: `node.js/${process.version}`, 'Protocol-Version': '1.1' };
  if (!answer) {
    response.writeHead(404).end();
    return;
  }
  const text = JSON.stringify(answer, null, 2);
  // Chrome's discovery does not read a chunked answer.
  const length = Buffer.byteLength(text);
  response.writeHead(200, { 'Content-Type': 'application/json; charset=UTF-8', 'Content-Length': length }).end(text);
}
