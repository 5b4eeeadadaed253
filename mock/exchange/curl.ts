import { type Exchange, headerOf } from '../../recording/exchange.js';
import { textOf } from './content.js';
import { isValidHeader, resendable, without } from './headers.js';
import { pathAndQuery } from './send.js';

/** What a terminal would act on, or an editor would lose, if it were printed as it is. */
const UNPRINTABLE = /[^\P{C}\n]/u;

function quoted(text: string): string {
  return /^[\w%+,./:=@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A format of printf that prints these bytes. */
function printing(bytes: Uint8Array): string {
  const octal = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `printf '${Buffer.from(bytes)
    .toString('latin1')
    .replace(/^-|[^ -~]|[%'\\]/g, octal)}'`;
}

/** A header's characters are its bytes. */
function headerWord([name, value]: [string, string]): string {
  // To curl, `Name:` takes a header away, and `Name;` sends it empty.
  const line = value ? `${name}: ${value}` : `${name};`;
  return /[^ -~]/.test(line) ? `"$(${printing(Buffer.from(line, 'latin1'))})"` : quoted(line);
}

/** A command for a POSIX shell that sends the request, to `target` or to where it went. */
export function curlCommand(request: Exchange['request'], target: string = request.origin): string {
  const { method, body } = request;
  const url =
    (/^https?:\/\//i.test(target) ? target.replace(/\/$/, '') : `http://${target}`) + pathAndQuery(request.url);
  const words = [quoted(url.replace(/[^!-~]/g, ''))];
  if (/[[\]{}]/.test(url)) words.push('--globoff');
  if (/\/\.\.?(?:[/?]|$)/.test(url)) words.push('--path-as-is');
  if (method === 'HEAD') words.push('--head');
  else if (method !== (body.length > 0 ? 'POST' : 'GET')) words.push(`-X ${quoted(method.replace(/[^!-~]/g, ''))}`);
  const headers = without(resendable(request.headers), /^accept-encoding$/i).filter(isValidHeader);
  words.push(...headers.map((header) => `-H ${headerWord(header)}`));
  if (headerOf(request, 'accept-encoding')) words.push('--compressed');
  if (body.length === 0) return `curl ${words.join(' \\\n  ')}`;

  if (!headerOf(request, 'content-type')) words.push('-H Content-Type:');
  const text = textOf(body);
  // One argument may not be longer than 128 KB, which does not bind the shell's own printf.
  const isPlain = text !== undefined && body.length < 100_000 && !UNPRINTABLE.test(text);
  words.push(isPlain ? `--data-raw ${quoted(text)}` : '--data-binary @-');
  return `${isPlain ? '' : `${printing(body)} | `}curl ${words.join(' \\\n  ')}`;
}
