const MAP_COMMENT = /^(?:\/\/[#@] sourceMappingURL=(\S+)|\/\*[#@] sourceMappingURL=(\S+?)\s*\*\/)/;
const CODE_LINE = /^[ \t]*(?!\/\/)\S/m;

/** Takes the `sourceMappingURL` comment off the end of the code. No line or column moves. */
export function splitMapComment(code: string): { code: string; url?: string } {
  const start = code.lastIndexOf(' sourceMappingURL=') - '//#'.length;
  const match = start < 0 ? null : MAP_COMMENT.exec(code.slice(start));
  const url = match?.[1] ?? match?.[2];
  if (!match || url === undefined) return { code };
  const rest = code.slice(start + match[0].length);
  // The same text inside a string or a template is followed by its closing quote, or by more code.
  if (/['"`]/.test(url) || CODE_LINE.test(rest)) return { code };
  return { code: code.slice(0, start) + rest, url };
}

export function mapComment(map: object): string {
  return `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;
}
