// Follows docs/tutorial.md block by block, in an empty folder. test/deploy runs its last step, the deployment.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { BATCH_CLI, workspace } from '../support/batch-cli.js';
import { freePort } from '../support/emulator-process.js';
import { peersPython } from '../support/python.js';

const python = peersPython();

it('does what the tutorial says, and prints what it shows', { timeout: 180_000 }, async () => {
  const port = String(await freePort());
  const [page] = readFileSync('docs/tutorial.md', 'utf8').replaceAll('4566', port).split('## Deploy it');
  const folder = workspace({ '.bin/simplex-batch': `#!/bin/sh\nexec "${process.execPath}" "${BATCH_CLI}" "$@"\n` });
  chmodSync(folder.path('.bin/simplex-batch'), 0o755);
  const PATH = [folder.path('.bin'), dirname(python), process.env.PATH].join(delimiter);
  // Were the tutorial to forget its endpoint, the requests must still not leave this machine.
  const options = { cwd: folder.path('.'), env: { ...process.env, PATH, AWS_ENDPOINT_URL: 'http://127.0.0.1:1' } };

  let [exports, printed, compared] = ['', '', 0];
  for (const [, file, language, text] of page.matchAll(/(?:Save this as\s`([^`]+)`:\s+)?^```(\w+)\n(.*?)^```/gms)) {
    if (file) folder.write(file, text);
    else if (text === 'simplex-batch local\n') {
      const local = spawn('simplex-batch', ['local', '--port', port], {
        ...options,
        stdio: ['ignore', 'pipe', 'ignore'],
      });
      onTestFinished(() => void local.kill());
      await once(local.stdout, 'data');
    } else if (language === 'sh') {
      printed = execFileSync('sh', ['-ec', `exec 2>&1\n${exports}${text}`], { ...options, encoding: 'utf8' });
      exports += text.match(/^export .*\n/gm)?.join('') ?? '';
    } else {
      for (const line of text.split('\n')) expect(printed).toContain(line);
      compared++;
    }
  }
  expect(compared).toBe(5);
  expect(readFileSync(folder.path('night/summary.html'), 'utf8')).toContain('flour shortage');
});
