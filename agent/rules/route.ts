import { splitRoute } from '../config/syntax.js';

export type RouteTest = (method: string, url: string) => boolean;

function sourceOf(path: string): string {
  const parts = /\/\*\*(?=\/|$)|\*\*|\/\*\w*$|\*|\/:\w+\?|(?<=[/.-]):\w+|\{[^{}/]*,[^{}/]*\}|\{\w+\}|[^\w/]/g;
  return path.replace(/(?<=.)\/$/, '').replace(parts, (part) => {
    if (part === '/**') return '(?:/.*)?';
    if (part === '**') return '.*';
    // As in a router, a `*` that is the last segment stands for the rest of the path.
    if (part.startsWith('/*')) return '/.*';
    if (part === '*') return path === '*' ? '.*' : '[^/]*';
    if (part.startsWith('/:')) return '(?:/[^/]+)?';
    if (part.length === 1) return `\\u${part.charCodeAt(0).toString(16).padStart(4, '0')}`;
    return part.includes(',') ? `(?:${part.slice(1, -1).split(',').map(sourceOf).join('|')})` : '[^/]+';
  });
}

/** The path of a request's target, which a proxy's client spells as a whole URL. */
export function pathOf(url: string): string {
  return url.replace(/^\w+:\/\/[^/?]*/, '').replace(/[?#].*/s, '') || '/';
}

function decoded(path: string): string {
  try {
    return path.includes('%') ? decodeURI(path) : path;
  } catch {
    return path;
  }
}

/** Case and a last slash make no difference, since to most routers they make none. A bad route fits nothing. */
export function routeTest(route: string): RouteTest {
  const { methods = [], path = '' } = splitRoute(route) ?? {};
  const isAny = methods.some((method) => ['*', 'ALL', 'ANY'].includes(method));
  const pattern = new RegExp(`^${sourceOf(decoded(path))}/?$`, 'is');
  return (method, url) => (isAny || methods.includes(method)) && pattern.test(decoded(pathOf(url)));
}

/** A request is named by the route that it fits, or by its own path where that route stands for many. */
export function routeNamer(routes: string[], excluded: string[]): (method: string, url: string) => string | undefined {
  const exclusions = excluded.map(routeTest);
  const tests = routes.map((route) => ({ fits: routeTest(route), path: splitRoute(route)?.path ?? '' }));
  return (method, url) => {
    const path = tests.find(({ fits }) => fits(method, url))?.path;
    if (path === undefined || exclusions.some((fits) => fits(method, url))) return undefined;
    return `${method} ${/[*,]/.test(path) ? pathOf(url) : path}`;
  };
}
