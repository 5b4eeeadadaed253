// Puts the stacks that recorded text holds in the user's terms: no rewritten column, and no path of another machine.
import type { Recording, Source } from './recording.js';
import { framesIn } from './stack.js';

/** The place in `at name (/srv/a.js:3:41)` or `at /srv/a.js:3:41`, also where JSON or HTML holds the stack. */
const PLACE = /(?<=\(|\bat (?:async )?)((?:file:\/\/(?:\/[A-Z]:)?|[A-Z]:)?[\\/][^\n:<>"]{1,400}):(\d+):\d+/gi;

/** Text that holds a stack, such as a logged `error.stack`. A file that is not known keeps only its name. */
export function withUserPlaces(text: string, sources: Source[]): string {
  if (!text.includes('at ')) return text;
  return text.replace(PLACE, (_, written: string, line: string) => {
    const path = written.replace(/\\+/g, '/');
    const [frame] = framesIn(`    at ${path}:${line}:1`, sources);
    return frame ? `${frame.file}:${frame.line}` : `…${path.slice(path.lastIndexOf('/'))}:${line}`;
  });
}

/** Changes each string of the body in place, so the body is then only for reading. */
export function relocateStacks({ body, sources }: Recording): void {
  const pending: object[] = [body.things, body.events, body.finals, body.root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const holder = next as Record<string, unknown>;
    for (const [key, value] of Object.entries(holder)) {
      if (typeof value === 'string') holder[key] = withUserPlaces(value, sources);
      else if (typeof value === 'object' && value && !ArrayBuffer.isView(value)) pending.push(value);
    }
  }
  if (typeof body.result === 'string') body.result = withUserPlaces(body.result, sources);
}
