// `seam-agent/api`. docs/seams.md describes it.
export { recordCombinations } from './combinations.js';
export { ResultMismatchError, SeamOptionsError, VerificationError } from './errors.js';
export { Seam, seamMethod } from './methods.js';
export type { SeamOptions, Settings, VerifyOptions } from './options.js';
export { seam } from './seam.js';
export { configure, reset } from './settings.js';
export { registerType, type TypeCodec } from './types.js';
export { type VerifyResult, type VerifySummary, verify } from './verify.js';
