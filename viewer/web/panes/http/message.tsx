import type { ComponentChildren } from 'preact';
import type { ShownMessage } from '../../../api/recording.js';
import { Code } from '../../parts/code.js';
import { Card, Notice } from '../../parts/frames.js';
import { count, visible } from '../../words.js';

const LONGEST = 200_000;

/** Lays JSON out without reading its numbers, which would round long ones. */
function laidOut(text: string): string | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  let depth = 0;
  const line = (): string => `\n${'  '.repeat(Math.min(depth, 40))}`;
  return text.replace(/"(?:[^"\\]|\\.)*"|\{\}|\[\]|[{}[\],:]|\s+/g, (token) => {
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') return depth-- ? line() + token : token;
    return /^[{[,]$/.test(token) ? token + line() : token === ':' ? ': ' : token.trim();
  });
}

interface Props {
  title: string;
  start: string;
  message: ShownMessage;
  aside?: ComponentChildren;
}

export function MessageCard({ title, start, message: { headers, body, bytes, cut }, aside }: Props) {
  const text = body && body.length > LONGEST ? `${body.slice(0, LONGEST)}…` : body;
  const json = text && laidOut(text);
  return (
    <Card title={title} aside={aside}>
      <pre class="start">{visible(start)}</pre>
      {headers && <pre class="headers">{visible(headers)}</pre>}
      {text && <pre>{json ? <Code text={json} /> : visible(text)}</pre>}
      {text === undefined && <p class="none">{count(bytes, 'byte')}, which are not text.</p>}
      {cut && <Notice tone="warn">{`This is not all of the body: ${cut}`}</Notice>}
    </Card>
  );
}
