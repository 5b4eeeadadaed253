// `seam-agent/mock`
import type { MockConfig } from './types.js';

export { type KoaMock, koaMock, type VitePlugin, viteMock } from './adapters.js';
export { createMock, type Mock } from './middleware.js';
export { type MockServer, startMock } from './server.js';
export type * from './types.js';

/** Gives an editor the types of a mock file. */
export function defineMock(config: MockConfig): MockConfig {
  return config;
}
