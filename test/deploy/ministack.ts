import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { installFromPyPi, installLambdaNode } from '../support/tools.js';

/** MiniStack on a free loopback port, with its files in `scratch`. It runs functions with the `node` on its path. */
export async function startMiniStack(scratch) {
  const command = installFromPyPi('ministack');
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const starts = nodeRecorder(scratch);

  // Functions inherit this environment, so it takes nothing from the user's but the dummy AWS settings.
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => name.startsWith('AWS_'))),
    PATH: [installLambdaNode(), process.env.PATH].join(delimiter),
    HOME: scratch,
    TMPDIR: scratch,
    NODE_OPTIONS: starts.nodeOptions,
    AWS_ENDPOINT_URL: endpoint,
    GATEWAY_PORT: String(port),
    BIND_HOST: '127.0.0.1',
    MINISTACK_HOST: '127.0.0.1',
    SFTP_ENABLED: '0',
    IOT_MTLS_ENABLED: '0',
    // Given a Docker socket, it would remove the containers of any other MiniStack on this machine.
    DOCKER_HOST: `unix://${join(scratch, 'no-docker')}`,
  };
  const child = spawn(command, [], { cwd: scratch, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  // Its function processes end when their standard input closes.
  const stop = async () => {
    child.kill('SIGKILL');
    await exited;
  };

  const deadline = Date.now() + 60_000;
  while (!(await answers(`${endpoint}/_ministack/health`))) {
    if (child.exitCode !== null || Date.now() > deadline) {
      await stop();
      throw new Error(`MiniStack did not start:\n${output}`);
    }
    await sleep(100);
  }
  return { endpoint, nodeVersionsOf: starts.versionsOf, stop };
}

/** Has each function process note the version of Node that runs it. */
function nodeRecorder(scratch) {
  const [script, record] = [join(scratch, 'record-node.cjs'), join(scratch, 'node-versions.txt')];
  writeFileSync(record, '');
  writeFileSync(
    script,
    `const line = process.env.AWS_LAMBDA_FUNCTION_NAME + ' ' + process.versions.node + '\\n';
    require('node:fs').appendFileSync(${JSON.stringify(record)}, line);`,
  );
  return {
    nodeOptions: `--require ${JSON.stringify(script)}`,
    versionsOf(functionName) {
      const lines = readFileSync(record, 'utf8').split('\n');
      return [
        ...new Set(lines.filter((line) => line.startsWith(`${functionName} `)).map((line) => line.split(' ')[1])),
      ];
    },
  };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function answers(url) {
  return fetch(url, { signal: AbortSignal.timeout(5_000) }).then(
    (response) => response.ok,
    () => false,
  );
}
