import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { GetQueueAttributesCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { expect, vi } from 'vitest';
import { createS3Client, createSqsClient } from '../../src/aws/clients.js';
import { s3Store } from '../../src/aws/object-store.js';
import { reportKeys } from '../../src/results/keys.js';
import { OUTPUTS } from '../infra/aws-calls.js';
import { CHECKOUT } from '../support/tools.js';
import { adaptTemplates } from './adapt-templates.js';
import { startMiniStack } from './ministack.js';
import { callJson, functionLogs } from './plain-calls.js';

export const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 250 });

/** Deploys a CDK app, which is offered a new name, to SIMPLEX_TEST_ENDPOINT or to a MiniStack of its own. */
export async function deploy(app = undefined) {
  const scratch = mkdtempSync(join(tmpdir(), 'simplex-deploy-'));
  const stackName = `Test${randomUUID().slice(0, 8)}`;
  let emulator: Awaited<ReturnType<typeof startMiniStack>> | undefined;
  const stop = async () => {
    await emulator?.stop();
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  };

  try {
    if (!process.env.SIMPLEX_TEST_ENDPOINT) emulator = await startMiniStack(scratch);
    const endpoint = emulator?.endpoint ?? new URL(process.env.SIMPLEX_TEST_ENDPOINT).origin;
    const variables = { AWS_ENDPOINT_URL: endpoint, AWS_ENDPOINT_URL_S3: endpoint };
    const outputsFile = join(scratch, 'outputs.json');
    const assembly = join(scratch, 'cdk.out');
    const cdk = (...args) => runCdk(args, variables, scratch);
    await cdk(
      'synth',
      ...(app ? ['--app', app] : []),
      '--quiet',
      '--context',
      `name=${stackName}`,
      '--output',
      assembly,
    );
    adaptTemplates(assembly);
    await cdk('bootstrap', '--app', assembly);
    await cdk('deploy', '--app', assembly, '--all', '--require-approval=never', '--outputs-file', outputsFile);

    const values = Object.assign({}, ...Object.values(JSON.parse(readFileSync(outputsFile, 'utf8'))));
    const outputs = {
      ...values,
      ...Object.fromEntries(Object.entries(OUTPUTS).map(([name, key]) => [name, values[key]])),
    };
    const { nodeVersionsOf } = emulator ?? {};
    return { stackName, variables, outputs, nodeVersionsOf, stop, ...access(endpoint, outputs) };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** The dummy credentials, and the switches against the metadata service and telemetry, come from the tests' setup file. */
function runCdk(args, variables, scratch) {
  const inherited = Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name));
  const env = { ...Object.fromEntries(inherited), ...variables, CDK_HOME: scratch, CDK_DISABLE_VERSION_CHECK: 'true' };
  const words = [join(CHECKOUT, 'node_modules/aws-cdk/bin/cdk'), ...args, '--no-notices', '--no-color'];
  return new Promise((resolve, reject) => {
    execFile(process.execPath, words, { cwd: CHECKOUT, env, timeout: 300_000 }, (error, stdout, stderr) =>
      error ? reject(new Error(`cdk ${args[0]} failed:\n${stdout}${stderr}`)) : resolve(undefined),
    );
  });
}

function access(endpoint, outputs) {
  const s3 = createS3Client({ endpoint });
  const sqs = createSqsClient({ endpoint });
  const results = s3Store(s3, outputs.resultsBucket);
  return {
    s3,
    sqs,
    results,
    logs: (functionName) => functionLogs(endpoint, functionName),
    upload: (Key, Body, Metadata) =>
      s3.send(new PutObjectCommand({ Bucket: outputs.inputBucket, Key, Body, Metadata })),
    send: (QueueUrl, MessageBody) => sqs.send(new SendMessageCommand({ QueueUrl, MessageBody })),

    countKeys: async (Bucket, Prefix) => (await s3.send(new ListObjectsV2Command({ Bucket, Prefix }))).KeyCount,

    /** Runs the stack's state machine to its end. */
    async execute(input) {
      const start = { stateMachineArn: outputs.stateMachine, input: JSON.stringify(input) };
      const { executionArn } = await callJson(endpoint, 'states', 'AWSStepFunctions.StartExecution', start);
      return eventually(async () => {
        const execution = await callJson(endpoint, 'states', 'AWSStepFunctions.DescribeExecution', { executionArn });
        expect(execution.status).not.toBe('RUNNING');
        return { ...execution, output: execution.output && JSON.parse(execution.output) };
      });
    },

    async depth(QueueUrl) {
      const AttributeNames = ['ApproximateNumberOfMessages', 'ApproximateNumberOfMessagesNotVisible'];
      const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames }));
      return AttributeNames.reduce((sum, name) => sum + Number(Attributes[name]), 0);
    },

    /** The JSON report with the text report as `text`, once both are there and of one run. */
    report: (key) =>
      eventually(async () => {
        const read = async (name) => {
          const object = await results.get(name);
          expect(object, name).toBeDefined();
          return Buffer.from(object.bytes).toString();
        };
        const keys = reportKeys(key);
        const report = { ...JSON.parse(await read(keys.json)), text: await read(keys.text) };
        expect(report.text).toContain(`Run ${report.run}`);
        return report;
      }),
  };
}
