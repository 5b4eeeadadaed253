import type { Recording } from '../recording.js';

export interface MaskSettings {
  keys: string[];
  patterns: string[];
}

export interface Masker {
  /** May change the body and the summary in place, but never a source. */
  mask(recording: Recording): Recording;
  maskText(text: string): string;
}

export function createMasker(_settings: MaskSettings, _env: NodeJS.ProcessEnv): Masker {
  return { mask: (recording) => recording, maskText: (text) => text };
}
