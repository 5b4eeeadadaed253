// The small languages within the rule file's strings.

/** `src/orders.js::checkout` */
export function splitMethod(method: string): { file: string; name: string } {
  const at = method.indexOf('::');
  return { file: method.slice(0, at).trim(), name: method.slice(at + 2).trim() };
}

/** `POST /orders/:id`, a URL, or a path that names no script. */
function routeMeantBy(method: string): string | undefined {
  const route = method.replace(/\bhttps?:\/\/[^/]*/, '').replace(/\?\w+=.*/, '');
  const hasVerb = /\s/.test(route);
  const isPath = route.startsWith('/') && !/\.[cm]?[jt]sx?\b/.test(route);
  return splitRoute(route) && (hasVerb || isPath) ? route : undefined;
}

export function methodFault(method: string): string | undefined {
  const written = JSON.stringify(method);
  if (!method.includes('::')) {
    const route = routeMeantBy(method);
    if (route) return `method ${written} names requests: write "route": ${JSON.stringify(route)} in its place`;
    const parts = /^(.+\.[cm]?[jt]sx?)[:#. ]+(.+)$/.exec(method) ?? /^(.+):([^\\/]+)$/.exec(method);
    const mend = parts ? `did you mean "${parts[1]}::${parts[2]}"?` : 'write it as in "src/orders.js::checkout"';
    return `method ${written} is not file::name: ${mend}`;
  }
  const { file, name } = splitMethod(method);
  if (file === '') return `method ${written} names no file: write "**::${name}" for any file`;
  if (name === '') return `method ${written} names no function: write "${file}::*" for all of them`;
  if (name.endsWith('()')) return `method ${written} has parentheses: did you mean "${method.slice(0, -2)}"?`;
  return undefined;
}

/** `/disk full/i`. Gives undefined for other text, and throws for a pattern that is not valid. */
export function parsePattern(text: string): RegExp | undefined {
  const parts = /^\/(.*)\/([a-z]*)$/s.exec(text);
  // With g or y, one match would decide where the next begins.
  return parts ? new RegExp(parts[1], parts[2].replace(/[gy]/g, '')) : undefined;
}

export function exceptionFault(text: string): string | undefined {
  if (!text.startsWith('/')) return undefined;
  try {
    return parsePattern(text) ? undefined : `the pattern ${text} has no closing slash: write ${text}/`;
  } catch (error) {
    return `${text} is not a valid pattern: ${(error as Error).message}`;
  }
}

/** With or without the slashes. */
export function patternFault(text: string): string | undefined {
  return exceptionFault(/^\/.*\/[a-z]*$/s.test(text) ? text : `/${text}/`);
}

export function withForwardSlashes(path: string): string {
  return path.replaceAll('\\', '/');
}

export function nameFault(name: string): string | undefined {
  return /^\P{Cc}{1,200}$/u.test(name) ? undefined : 'a name has 1 to 200 characters, on one line';
}

/** `POST /orders/:id`, `GET,HEAD /files/**`, or a path alone for every method. */
export function splitRoute(route: string): { methods: string[]; path: string } | undefined {
  const [, methods = '*', path] = /^\s*(?:([A-Za-z,|{}-]+|\*)\s+)?([/*]\S*)\s*$/.exec(route) ?? [];
  return path ? { methods: methods.toUpperCase().match(/[A-Z-]+|\*/g) ?? [], path } : undefined;
}

export function routeFault(route: string): string | undefined {
  const written = JSON.stringify(route);
  if (splitRoute(route))
    return route.includes('?') && !/:\w+\?(\/|$)/.test(route)
      ? `the route ${written} has a query: a route is a method and a path`
      : undefined;
  const mended = route.replace(/\w+:\/\/[^/]*/, '').replace(/(?<=^|\s)(?=[^\s/]\S*$)/, '/');
  const mend =
    splitRoute(mended) && !route.includes('::') ? `did you mean "${mended}"?` : 'write it as in "POST /orders/:id"';
  return `${written} is not a route: ${mend}`;
}

/** `500`, `"5xx"`, `"400-499"` and `">=400"`, as the lowest and the highest status. */
export function statusRange(status: string): [number, number] | undefined {
  const [, sign, from, to] = /^(>=?|<=?)? ?([1-9][\dx]{2})(?: ?- ?([1-9]\d\d))?$/i.exec(status) ?? [];
  if (!from || /x\d/i.test(from) || (sign && to)) return undefined;
  const [low, high] = [Number(from.replace(/x/gi, '0')), Number(to ?? from.replace(/x/gi, '9'))];
  if (sign) return sign[0] === '>' ? [sign[1] ? low : high + 1, 999] : [100, sign[1] ? high : low - 1];
  return low <= high ? [low, high] : undefined;
}

export function statusFault(status: string): string | undefined {
  return statusRange(status)
    ? undefined
    : `${JSON.stringify(status)} is not a status: write 500, "5xx", "400-499" or ">=400"`;
}
