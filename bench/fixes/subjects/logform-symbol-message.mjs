// Taking the colours out of a log entry threw where its message was a symbol.
export default {
  package: 'logform',
  before: '2.4.1',
  after: '2.4.2',
  batch: 3,
  rule: { method: 'example.cjs::logLine', exception: '*' },
  failsAt: ['uncolorize.js', 'info.message = colors.strip('],
  app: `
const { format } = require('./');

const plain = format.combine(format.uncolorize(), format.simple());

function logLine(level, message) {
  return plain.transform({ level, message })[Symbol.for('message')];
}
console.log(JSON.stringify(logLine('info', Symbol('draining'))));
`,
};
