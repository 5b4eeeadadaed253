import type { MessagePort } from 'node:worker_threads';
import type { Toolchain } from '../../../recording/recording.js';
import type { Format } from '../module-format.js';

export interface CompilerData {
  /** The folder from which the compiler is imported. */
  home: string;
  toolchain: Toolchain;
  /** The absolute path of the tsconfig.json, if there is one. */
  tsconfig?: string;
  port: MessagePort;
  /** Set to 1 when an answer has been posted. */
  answered: Int32Array;
}

export interface CompileRequest {
  path: string;
  format: Format;
}

export type CompileAnswer = { code: string } | { error: string };

export type Compiler = (request: CompileRequest) => string | Promise<string>;
