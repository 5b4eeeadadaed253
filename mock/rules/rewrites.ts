import { plainPath, splitUrl } from '../request/call.js';
import { type Params, patternOf } from './pattern.js';

function filled(target: string, params: Params): string {
  let unnamed = 0;
  const values = Object.values(params);
  const queryAt = `${target}?`.indexOf('?');
  return target.replace(/:([A-Za-z_]\w*)|\*\*?(\w*)|\$(\d)/g, (_, name, rest, position, at) => {
    const value = position ? values[position - 1] : params[name ?? (rest || unnamed++)];
    const encoded = encodeURIComponent((value ?? '').toWellFormed());
    return name || at > queryAt ? encoded : encoded.replaceAll('%2F', '/');
  });
}

/** Gives a URL as the first rewrite that fits it says. Its query is kept. */
export function rewriter(rewrites: Record<string, string> = {}): (url: string) => string {
  const all = Object.entries(rewrites).map(([from, to]) => ({ pattern: patternOf(from), to }));
  return (url) => {
    for (const { pattern, to } of all) {
      const [path, query] = splitUrl(url);
      const params = pattern.match(plainPath(path));
      if (!params) continue;
      const target = filled(to, params).replace(/^\/*/, '/');
      return query ? `${target}${target.includes('?') ? '&' : '?'}${query}` : target;
    }
    return url;
  };
}
