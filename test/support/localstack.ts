import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, startEmulatorProcess } from './emulator-process.js';
import { installFromPyPi } from './tools.js';

/** LocalStack's S3, SQS and SNS on a free loopback port, without Docker. */
export async function startLocalStack() {
  const python = installFromPyPi('localstack', 'python');
  const scratch = mkdtempSync(join(tmpdir(), 'simplex-localstack-'));
  const address = `127.0.0.1:${await freePort()}`;
  const env = {
    PATH: process.env.PATH,
    HOME: scratch,
    FILESYSTEM_ROOT: scratch,
    SERVICES: 's3,sqs,sns',
    GATEWAY_LISTEN: address,
    // The name that it would put in queues' URLs needs a public name server.
    LOCALSTACK_HOST: address,
    SQS_ENDPOINT_STRATEGY: 'off',
    OVERRIDE_IN_DOCKER: '0',
    // Without these it would serve names, send analytics, download a certificate and ask the metadata address.
    DNS_ADDRESS: '0',
    DISABLE_EVENTS: '1',
    SKIP_SSL_CERT_DOWNLOAD: '1',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  const endpoint = `http://${address}`;
  const command = [python, '-m', 'localstack.runtime.main'];
  const stop = await startEmulatorProcess(command, { cwd: scratch, env }, `${endpoint}/_localstack/health`);
  return { endpoint, stop: () => stop().then(() => rmSync(scratch, { recursive: true })) };
}
