// What an import's specifier names. The loader, the recorder and replay must agree on it.
import path from 'node:path';

const ENDINGS = ['', '.js', '.cjs', '.mjs', '.ts', '.cts', '.mts', '.tsx', '/index.js', '/index.ts'];

/** The files that a relative specifier may name, the likeliest first. */
export function candidateFiles(from: string, specifier: string): string[] {
  const base = path.posix.join(path.posix.dirname(from), specifier);
  return [...ENDINGS.map((ending) => path.posix.join(base + ending)), base.replace(/js(x?)$/, 'ts$1')];
}

export function isLiveSpecifier(specifier: string, livePackages: readonly string[]): boolean {
  return livePackages.some((name) => specifier === name || specifier.startsWith(`${name}/`));
}
