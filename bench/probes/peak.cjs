// Preloaded through NODE_OPTIONS: appends the pid and the peak resident kB of each process to a file as it ends.
const { ChildProcess } = require('node:child_process');
const fs = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const file = process.env.BENCH_PEAKS;

function peakOnLinux(pid) {
  try {
    return /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1];
  } catch {
    return undefined;
  }
}

function note(pid, kilobytes) {
  if (kilobytes) fs.appendFileSync(file, `${pid} ${kilobytes}\n`);
}

if (isMainThread) {
  // On Linux, maxRSS starts from that of the parent, and the harness can be the larger.
  process.on('exit', () => note(process.pid, peakOnLinux(process.pid) ?? process.resourceUsage().maxRSS));
  // The command kills its replay process, which then cannot report for itself.
  const { kill } = ChildProcess.prototype;
  ChildProcess.prototype.kill = function (signal) {
    note(this.pid, peakOnLinux(this.pid));
    return kill.call(this, signal);
  };
}
