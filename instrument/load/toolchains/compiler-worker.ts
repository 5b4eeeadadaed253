// The thread in which the project's compiler runs. See project-compiler.ts.
import { workerData } from 'node:worker_threads';
import { createTsNodeCompiler } from './ts-node.js';
import { createTsxCompiler } from './tsx.js';
import type { CompileAnswer, CompileRequest, Compiler, CompilerData } from './worker-protocol.js';

const data = workerData as CompilerData;
let compiler: Compiler | undefined;

function answer(message: CompileAnswer): void {
  data.port.postMessage(message);
  Atomics.store(data.answered, 0, 1);
  Atomics.notify(data.answered, 0);
}

function fail(error: unknown): void {
  answer({ error: error instanceof Error ? error.message : String(error) });
}

process.on('uncaughtException', fail);

data.port.on('message', async (request: CompileRequest) => {
  try {
    compiler ??= data.toolchain.name === 'tsx' ? createTsxCompiler(data) : createTsNodeCompiler(data);
    answer({ code: await compiler(request) });
  } catch (error) {
    fail(error);
  }
});
