// An attachment whose content was a plain object ended the process, and is now an error that the caller can handle.
export default {
  package: 'nodemailer',
  before: '6.9.1',
  after: '6.9.2',
  batch: 3,
  rule: { method: 'example.cjs::sendReceipt', exception: '*' },
  failsAt: ['lib/mime-node/index.js', "setImmediate(() => contentStream.end(content || ''));"],
  shows: 'receiptSent',
  app: `
const nodemailer = require('./');

const transport = nodemailer.createTransport({ streamTransport: true, buffer: true });

function sendReceipt(order, callback) {
  const attachments = [{ filename: 'order.json', content: order }];
  const mail = { from: 'shop@example.com', to: 'ada@example.com', subject: 'Receipt', text: 'Thanks.', attachments };
  transport.sendMail(mail, (error) => callback(null, { receiptSent: !error, code: error?.code }));
}
sendReceipt({ id: 7, total: 12 }, (error, result) => console.log(JSON.stringify(result)));
`,
};
