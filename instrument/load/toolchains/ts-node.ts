import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import type { Compiler, CompilerData } from './worker-protocol.js';

interface TsNode {
  create(options: object): { compile(code: string, file: string): string };
}

/** TypeScript numbers its syntax errors from 1000 to 1999. A type error must not stop a replay. */
const TYPE_ERRORS = Array.from({ length: 18_000 }, (_, index) => 2000 + index);

/** Compiles with the project's ts-node and TypeScript. Its ES module loader calls the same `compile`. */
export function createTsNodeCompiler({ home, tsconfig, toolchain }: CompilerData): Compiler {
  const tsNode = Module.createRequire(path.join(home, 'package.json'))('ts-node') as TsNode;
  const { transpileOnly, swc } = toolchain.options ?? {};
  const service = tsNode.create({
    cwd: home,
    ...(tsconfig ? { project: tsconfig } : { skipProject: true }),
    // With type information, const enums and decorator metadata compile differently.
    ...(transpileOnly === true && { transpileOnly }),
    ...(swc === true && { swc }),
    ignoreDiagnostics: TYPE_ERRORS,
    emit: false,
    pretty: false,
  });
  return ({ path: file }) => service.compile(fs.readFileSync(file, 'utf8'), file);
}
