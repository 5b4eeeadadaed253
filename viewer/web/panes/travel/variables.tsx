import { ValueLine } from '../../parts/values.js';
import { visible } from '../../words.js';

const FITS_A_LINE = 22;
const TOKEN = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`(?:[^`\\]|\\.)*`|[[\]{}(),]/g;
const KEYED = /^('(?:[^'\\]|\\.)*'|[^\s'"`{[]+|\[[^\]]*\])(?::| =>) (.*)$/s;

/** The slots of a rendered object, array or collection. Gives none for any other text, or one that was cut. */
function partsOf(text: string): string[] {
  if (!/^(?:[\w$]+(?:\(\d+\))? )*[[{] .* [\]}]$/s.test(text)) return [];
  const parts: string[] = [];
  const opening = text.search(/[[{]/);
  let [depth, from] = [0, opening + 1];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (index < opening) continue;
    if ('[{('.includes(token)) depth++;
    else if (']})'.includes(token)) depth--;
    if (depth === 0 || (depth === 1 && token === ',')) {
      parts.push(text.slice(from, index).trim());
      from = index + 1;
    }
  }
  return depth === 0 && from === text.length ? parts : [];
}

/** A value that the replay gave as text, which opens as a recorded one does. */
export function Variable({ label, text, isMarked }: { label: string; text: string; isMarked?: boolean }) {
  const parts = partsOf(text);
  const slots = () =>
    parts.map((part, i) => {
      const [, key = /^(…|\.\.\.)/.test(part) ? '' : String(i), value = part] = KEYED.exec(part) ?? [];
      return <Variable key={i} label={key} text={value} />;
    });
  const whole = text.length + label.length > FITS_A_LINE ? () => <pre>{visible(text)}</pre> : undefined;
  return <ValueLine {...{ label, text, isMarked }} inside={parts.length > 0 ? slots : whole} />;
}
