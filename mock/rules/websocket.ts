import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import { isRecord } from '../../agent/config/shape.js';
import { checkKeys, DURATION, FUNCTION, isFunction } from '../config/check.js';
import { messageOf } from '../error.js';
import type { Call } from '../request/call.js';
import type { Log } from '../source.js';
import type { MockRequest, SocketHandler, SocketRule } from '../types.js';
import { MATCHER_KINDS } from './rule.js';
import { bodyMaker } from './template.js';

export type Accept = (call: Call, socket: Duplex, head: Buffer) => void;

const KINDS = { ...MATCHER_KINDS, interval: DURATION, onMessage: FUNCTION, onConnect: FUNCTION };
const INTERNAL_ERROR = 1011;

function messageIn(data: Buffer, isBinary: boolean): unknown {
  try {
    return isBinary ? data : JSON.parse(data.toString());
  } catch {
    return data.toString();
  }
}

export function acceptOf(given: unknown, name: string, maxPayload: number, log: Log): Accept {
  const rule: SocketRule = isFunction(given)
    ? { onConnect: given as SocketHandler }
    : isRecord(given)
      ? given
      : { body: given as string };
  checkKeys(rule, KINDS, `the route "${name}"`);
  const makeBody = bodyMaker(rule.body, rule.template);

  function converse(socket: WebSocket, request: MockRequest): void {
    const guarded = async (work: () => unknown): Promise<void> => {
      try {
        await work();
      } catch (error) {
        log(`the route "${name}" failed: ${messageOf(error)}`);
        socket.close(INTERNAL_ERROR);
      }
    };
    const send = (make: () => unknown): Promise<void> =>
      guarded(async () => {
        const data = await make();
        if (data !== undefined)
          socket.send(typeof data === 'string' || data instanceof Uint8Array ? data : JSON.stringify(data));
      });
    const sendBody = (): Promise<void> => send(() => makeBody(request, { status: 101, headers: {} }));
    const timer = rule.interval ? setInterval(sendBody, rule.interval) : undefined;
    socket.on('error', () => {}).on('close', () => clearInterval(timer));
    socket.on('message', (data: Buffer, isBinary) => send(() => rule.onMessage?.(messageIn(data, isBinary), request)));
    sendBody();
    guarded(() => rule.onConnect?.(socket, request));
  }

  return ({ req, request }, socket, head) => {
    const { WebSocketServer } = require('ws') as typeof import('ws');
    const server = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload });
    server.handleUpgrade(req, socket, head, (opened) => converse(opened, request));
  };
}
