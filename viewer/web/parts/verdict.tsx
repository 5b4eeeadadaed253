// What a replay says of a recorded failure: whether it is gone, what was assumed, and what to do next.
import type { ComponentChildren } from 'preact';
import type { Verdict } from '../../../replay/report.js';
import type { Replayed } from '../../api/index.js';
import { number, stackText, visible } from '../words.js';
import { Button, copy } from './button.js';
import { Code } from './code.js';
import { Card, Notice } from './frames.js';

type VerdictProps = Pick<Replayed, 'frames'> & { verdict: Verdict; children: ComponentChildren };

export function FailureVerdict({ verdict: { tone, text, recorded }, frames, children }: VerdictProps) {
  return (
    <Notice tone={tone}>
      <p>
        <strong class="verdict">{visible(text)}</strong>
      </p>
      {frames.length > 0 && <p class="place frames">{stackText(frames)}</p>}
      {recorded && <p>{visible(recorded)}</p>}
      {children}
    </Notice>
  );
}

export function Assumed({ assumed, assumedLeftOut }: Replayed) {
  if (assumed.length === 0) return null;
  return (
    <Card title="Assumed" aside="The recording has no answer to these">
      <ul class="assumed">
        {assumed.map(({ kind, text, where, times }, i) => (
          <li key={i}>
            <span class="muted">{kind}</span>
            <code>
              <Code text={text} />
              {times > 1 && ` ×${number(times)}`}
            </code>
            <span class="place">{where && visible(`${where.file}:${where.line}`)}</span>
          </li>
        ))}
      </ul>
      {assumedLeftOut > 0 && <p class="none">And {number(assumedLeftOut)} more.</p>}
    </Card>
  );
}

export function Answers({ answers }: Replayed) {
  if (!answers) return null;
  const { file, text, command } = answers;
  return (
    <Card
      title={`To go on, save this as ${file}`}
      aside={<Button look="quiet" label="Copy" onClick={() => copy(text)} />}
    >
      <pre>
        <Code text={text.trimEnd()} />
      </pre>
      <p class="next">
        Fill in what the call would give. Then run <code>{command}</code>
      </p>
    </Card>
  );
}

export function NextSteps({ next }: Replayed) {
  if (next.length === 0) return null;
  return (
    <Card title="Keep it fixed">
      <div class="next">
        {next.map((step) => (
          <p key={step}>{step.split('`').map((part, i) => (i % 2 ? <code key={i}>{part}</code> : part))}</p>
        ))}
      </div>
    </Card>
  );
}
