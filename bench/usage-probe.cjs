// Preloaded into each process that bench/pipeline.ts measures. It reports as it goes, since handlers end by SIGKILL.
const { writeSync } = require('node:fs');

function report() {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const usage = { pid: process.pid, megabytes: maxRSS / 1024, seconds: (userCPUTime + systemCPUTime) / 1e6 };
  writeSync(2, `usage ${JSON.stringify(usage)}\n`);
}

if (require('node:worker_threads').isMainThread) {
  setInterval(report, 200).unref();
  process.on('exit', report);
}
