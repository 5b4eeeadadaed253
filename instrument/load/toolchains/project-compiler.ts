import fs from 'node:fs';
import path from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Toolchain } from '../../../recording/recording.js';
import { compilerHome, nearestTsconfig } from './places.js';
import type { CompileAnswer, CompileRequest, CompilerData } from './worker-protocol.js';

const PATIENCE_MS = 120_000;

type Connection = Pick<CompilerData, 'port' | 'answered'>;

const connections = new Map<string, Connection>();

function tsconfigOf(root: string, toolchain: Toolchain): string | undefined {
  const named = toolchain.options?.tsconfig;
  // The name comes from a dump, and a tsconfig.json can name code for ts-node to run.
  const file = typeof named === 'string' ? path.resolve(root, named) : undefined;
  const isInProject = file?.startsWith(path.join(root, path.sep)) && file.endsWith('.json') && fs.existsSync(file);
  return isInProject ? file : nearestTsconfig(root);
}

function connect(root: string, toolchain: Toolchain): Connection {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const home = compilerHome(toolchain.name, root) ?? root;
  const workerData: CompilerData = { home, toolchain, tsconfig: tsconfigOf(root, toolchain), port: port2, answered };
  const env = { ...process.env, NODE_OPTIONS: '', NODE_NO_WARNINGS: '1' };
  const script = path.join(__dirname, 'compiler-worker.js');
  new Worker(script, { workerData, transferList: [port2], execArgv: [], env }).on('error', () => {}).unref();
  return { port: port1, answered };
}

/**
 * Compiles a file with the project's tsx or ts-node, and waits for it. They run in a worker, because both patch the
 * thread that loads them, and tsx's API for ES modules is asynchronous.
 */
export function compileWithProject(root: string, toolchain: Toolchain, request: CompileRequest): string {
  const { tsconfig, transpileOnly, swc } = toolchain.options ?? {};
  const key = JSON.stringify([root, toolchain.name, tsconfig, transpileOnly, swc]);
  const connection = connections.get(key) ?? connect(root, toolchain);
  connections.set(key, connection);
  Atomics.store(connection.answered, 0, 0);
  connection.port.postMessage(request);
  Atomics.wait(connection.answered, 0, 0, PATIENCE_MS);
  const answer = receiveMessageOnPort(connection.port)?.message as CompileAnswer | undefined;
  if (!answer) {
    connections.delete(key);
    throw new Error(`it gave no answer within ${PATIENCE_MS / 1000} seconds`);
  }
  if ('error' in answer) throw new Error(answer.error.trim());
  return answer.code;
}
