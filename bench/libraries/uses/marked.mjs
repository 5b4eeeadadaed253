import { Marked, marked } from 'marked';

const pages = [
  '# Title\n\nSome *emphasis*, **strength** and `code`.',
  '- one\n- two\n  1. nested\n  2. list\n- [x] done',
  '| a | b |\n|---|--:|\n| 1 | 2 |',
  '> quoted\n> > twice\n\n```js\nlet a = 1 < 2;\n```',
  'A [link][ref] and ![image](a.png "title").\n\n[ref]: /target',
  '<div>raw</div>\n\n~~gone~~ line  \nbreak\n\n---',
  '',
  null,
];
const custom = new Marked({ renderer: { codespan: ({ text }) => `<kbd>${text}</kbd>` } });

export const uses = [
  [(page) => marked.parse(page), pages],
  [(page) => marked.lexer(page), pages],
  [(page) => custom.parse(page, { async: true }), pages],
];
