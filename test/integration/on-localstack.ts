// Runs the integration tests against LocalStack, in place of the embedded emulator.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startLocalStack } from '../support/localstack.js';

const { endpoint, stop } = await startLocalStack();
const vitest = ['node_modules/vitest/vitest.mjs', 'run', 'test/integration', ...process.argv.slice(2)];
const env = { ...process.env, SIMPLEX_TEST_ENDPOINT: endpoint };
const [status] = await once(spawn(process.execPath, vitest, { env, stdio: 'inherit' }), 'exit');
await stop();
process.exitCode = status ?? 1;
