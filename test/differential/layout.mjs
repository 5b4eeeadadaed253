// The rewriter treats an expression on one line otherwise than one on several, so each program has its own layout.
const BREAKS = ['\n', '\n', '\n', '\n', '\r\n', ' // note (\n', ' /* two\nlines */ '];

export function chooseLayout(random) {
  return {
    ending: random.pick([';', ';\n', ';\n', '\n']),
    breaks: random.pick([0, 0, 0.05, 0.3]),
    tight: random.chance(0.2),
  };
}

/** Lays out the literal text of a production. */
export function layOut(text, { ending, breaks, tight }, random) {
  const gap = (otherwise) => {
    if (random.chance(breaks)) return random.pick(BREAKS);
    return random.chance(0.01) ? ' /* . */ ' : otherwise;
  };
  return text
    .replace(/ |(?<=[([])|(?=[)\]]|\?\.|(?<![.?\d])\.(?![.\d]))/g, (space, at) =>
      gap(tight && /[,:(){}]/.test(text[at - 1] ?? '') ? '' : space),
    )
    .replace(/;(?=\s*(\}|$))/g, (semicolon) => (random.chance(0.9) ? ending : semicolon))
    .replaceAll('·', ' ');
}
