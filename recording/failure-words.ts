// How a cause is put for a person, in the terminal and in the viewer's page alike. So it imports nothing of Node.
import type { Cause, StackFrame, Summary } from './recording.js';

export function errorText({ name, message }: Pick<Cause, 'name' | 'message'>): string {
  return [name, message].filter(Boolean).join(': ');
}

/** `src/orders.js:12` */
export function placeText(place: Pick<Cause, 'file' | 'line'> | undefined): string | undefined {
  return place?.file === undefined ? undefined : `${place.file}:${place.line}`;
}

export const isInPackage = ({ file }: StackFrame): boolean => file.startsWith('node_modules/');

/** The frames of the framework that called the user's code are the same for every failure, and explain none. */
export function withoutFramework(frames: StackFrame[]): StackFrame[] {
  return frames.slice(0, frames.findLastIndex((frame) => !isInPackage(frame)) + 1 || frames.length);
}

const includeText = (names: string[]): string => `"include": [${names.map((name) => `"${name}"`).join(', ')}]`;

export function packagesAdvice(names: string[]): string {
  const [which, its] = names.length === 1 ? ['the package', 'its'] : ['the packages', 'their'];
  return `A failure arose in ${which} ${names.join(', ')}. To record ${its} code too, add ${includeText(names)} to the rule file.`;
}

export const NO_OWN_CODE_ADVICE = `A request failed before any own code ran. If a package holds its handler, add ${includeText(['its-name'])} to the rule file.`;

/** The mock server's recordings never hold code, so no rule would help them. */
export const lacksOwnCode = ({ http }: Summary): boolean => http?.codeless === true && !http.proxied;

/** For a failed call: how to record the code that failed, where that is not own code. */
export function includeAdvice(summary: Summary, cause: Cause | undefined): string | undefined {
  if (cause?.package) return packagesAdvice([cause.package]);
  return lacksOwnCode(summary) ? NO_OWN_CODE_ADVICE : undefined;
}
