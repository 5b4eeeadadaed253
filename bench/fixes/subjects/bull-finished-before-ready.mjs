// Waiting for a job's result threw where the queue had not yet loaded its scripts.
export default {
  package: 'bull',
  before: '3.4.2',
  after: '3.4.3',
  batch: 3,
  rule: { method: 'lib/job.js::Job.finished', exception: '*' },
  failsAt: ['lib/job.js', 'return scripts.isFinished(_this)'],
  app: `
const Queue = require('./');
const Job = require('./lib/job');

const open = () => new Queue('invoices-' + process.pid, process.env.REDIS_URL, { prefix: 'seam-fixes' });

async function main() {
  const worker = open();
  worker.process(async (job) => ({ total: job.data.price * 2 }));
  const done = new Promise((resolve) => worker.on('completed', resolve));
  const { id } = await worker.add({ price: 6 });
  await done;
  const stored = await worker.client.hgetall(worker.toKey(id));

  const reader = open();
  try {
    console.log(JSON.stringify(await Job.fromJSON(reader, stored, id).finished()));
  } finally {
    await worker.client.del(await worker.client.keys(worker.toKey('*')));
  }
  process.exit();
}
main();
`,
};
