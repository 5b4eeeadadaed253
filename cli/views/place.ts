import { isInPackage } from '../../recording/failure-words.js';
import type { StackFrame } from '../../recording/recording.js';
import { shorten } from '../../recording/render/primitive.js';
import { frameText } from '../../recording/stack.js';
import { dim } from '../terminal/colour.js';
import { inertLine } from '../terminal/text.js';

const LINE_LENGTH = 160;
const FRAMES_SHOWN = 12;

/** A line of source under its place, or nothing where its text is not known. */
export function sourceLines(line: number | undefined, text: string | undefined): string[] {
  return text?.trim() ? [`${dim(inertLine(`  ${line} |`))} ${inertLine(shorten(text.trim(), LINE_LENGTH))}`] : [];
}

export function frameLines(frames: StackFrame[]): string[] {
  const lines = frames.slice(0, FRAMES_SHOWN).map((frame) => {
    const line = inertLine(frameText(frame).trim());
    return isInPackage(frame) ? dim(line) : line;
  });
  return frames.length > FRAMES_SHOWN ? [...lines, dim(`… ${frames.length - FRAMES_SHOWN} more`)] : lines;
}
