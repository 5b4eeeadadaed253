// A tokenizer, a precedence-climbing parser and an evaluator for spreadsheet-like formulas.
const PRECEDENCE = { '<': 1, '+': 2, '-': 2, '*': 3, '%': 3 };
const FORMULA = 'max(price * quantity - 15, floor + 2) % 97 + (quantity < 4) * -min(rate, 7 * (price + 1))';

const isDigit = (code) => code >= 48 && code <= 57;
const isLetter = (code) => code >= 97 && code <= 122;

function tokenize(text) {
  const tokens = [];
  for (let at = 0; at < text.length; ) {
    const start = at;
    const code = text.charCodeAt(at++);
    if (code === 32) continue;
    const kind = isDigit(code) ? 'number' : isLetter(code) ? 'name' : 'mark';
    if (kind === 'number') while (at < text.length && isDigit(text.charCodeAt(at))) at++;
    if (kind === 'name') while (at < text.length && isLetter(text.charCodeAt(at))) at++;
    tokens.push({ kind, text: text.slice(start, at) });
  }
  return tokens;
}

class Parser {
  constructor(tokens) {
    this.tokens = tokens;
    this.at = 0;
  }

  peek() {
    return this.tokens[this.at]?.text;
  }

  accept(text) {
    if (this.peek() !== text) return false;
    this.at++;
    return true;
  }

  expression(least = 1) {
    let left = this.operand();
    while (PRECEDENCE[this.peek()] >= least) {
      const operator = this.tokens[this.at++].text;
      left = { type: operator, left, right: this.expression(PRECEDENCE[operator] + 1) };
    }
    return left;
  }

  /** Up to and with the closing parenthesis. */
  list() {
    const nodes = [];
    do nodes.push(this.expression());
    while (this.accept(','));
    if (!this.accept(')')) throw new SyntaxError(`expected ) at token ${this.at}`);
    return nodes;
  }

  operand() {
    if (this.accept('-')) return { type: '-', left: { type: 'number', value: 0 }, right: this.operand() };
    if (this.accept('(')) return this.list()[0];
    const { kind, text } = this.tokens[this.at++];
    if (kind === 'number') return { type: 'number', value: Number(text) };
    return this.accept('(') ? { type: 'call', name: text, args: this.list() } : { type: 'name', name: text };
  }
}

function evaluate(node, row) {
  if (node.type === 'number') return node.value;
  if (node.type === 'name') return row[node.name];
  if (node.type === 'call') return Math[node.name](...node.args.map((arg) => evaluate(arg, row)));
  const left = evaluate(node.left, row);
  const right = evaluate(node.right, row);
  switch (node.type) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '%':
      return left % right;
    default:
      return left < right ? 1 : 0;
  }
}

function run(size) {
  let sum = 0;
  for (let index = 0; index < size * 5; index++) {
    const tree = new Parser(tokenize(`${FORMULA} + ${index}`)).expression();
    sum += evaluate(tree, { price: 100 + index, quantity: index % 7, floor: 40, rate: 3 });
  }
  return sum;
}

module.exports = { run };
