// Runs the integration tests, and with them the handler processes that they start, on Lambda's version of Node.
import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { CHECKOUT, installLambdaNode, LAMBDA_NODE_VERSION } from '../support/tools.js';

const bin = installLambdaNode();
const env = { ...process.env, PATH: [bin, process.env.PATH].join(delimiter), SIMPLEX_TEST_NODE: LAMBDA_NODE_VERSION };
const args = ['node_modules/vitest/vitest.mjs', 'run', 'test/integration'];
const { status, error } = spawnSync(join(bin, 'node'), args, { cwd: CHECKOUT, env, stdio: 'inherit' });
if (error) throw error;
process.exitCode = status ?? 1;
