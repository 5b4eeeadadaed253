import type { Matcher } from './matcher.js';

const ANY_SEGMENT = '1';

function shareMethod({ methods: a }: Matcher, second: Matcher): boolean {
  return a ? a.some((method) => second.takes(method)) : !second.methods?.includes('WS');
}

/** A path that fits `segments`, with the other's words where it leaves the choice. */
function witness(segments: (string | undefined)[], other: (string | undefined)[] = []): string {
  return segments.map((text, i) => text ?? other[i] ?? ANY_SEGMENT).join('/');
}

function overlapOf(earlier: Matcher, later: Matcher): string | undefined {
  const [first, second] = [earlier.pattern, later.pattern];
  if (!first || !second || earlier.isConditional || !shareMethod(earlier, later)) return undefined;
  const [a = [], b = []] = [first.segments, second.segments];
  if (a[1] !== undefined && b[1] !== undefined && a[1].toLowerCase() !== b[1].toLowerCase()) return undefined;
  const shared = [witness(b), witness(a), witness(b, a), witness(a, b)].find(
    (path) => path && first.match(path) && second.match(path),
  );
  if (shared === undefined && earlier.name !== later.name) return undefined;
  return `the routes "${earlier.name}" and "${later.name}" overlap${shared ? `, as at ${shared}` : ''}: the first wins`;
}

/** A warning for each route that loses requests to an earlier one. One that may pass a request on takes none. */
export function overlaps(routes: { matcher: Matcher; mayPass: boolean }[]): string[] {
  return routes.flatMap(({ matcher }, i) => {
    for (const earlier of routes.slice(0, i)) {
      const warning = earlier.mayPass ? undefined : overlapOf(earlier.matcher, matcher);
      if (warning) return [warning];
    }
    return [];
  });
}
