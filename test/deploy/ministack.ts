import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { freePort, startEmulatorProcess } from '../support/emulator-process.js';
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
  // Its function processes end with it, since their standard input closes.
  const stop = await startEmulatorProcess([command], { cwd: scratch, env }, `${endpoint}/_ministack/health`);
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
