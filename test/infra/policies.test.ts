// Every test pipeline checks its handlers' calls against their policies. This tests that check, on calls that are known
// to be allowed or denied.
import { once } from 'node:events';
import { createServer } from 'node:http';
import * as S3 from '@aws-sdk/client-s3';
import * as SQS from '@aws-sdk/client-sqs';
import { Template } from 'aws-cdk-lib/assertions';
import { afterAll, describe, expect, it } from 'vitest';
import { createS3Client, createSqsClient } from '../../src/aws/clients.js';
import { recordCalls } from './aws-calls.js';
import { companyStack, PREFIX } from './company-stack.js';
import { deniedCalls, keyNeeds, readPolicies } from './policy-check.js';

const server = createServer((incoming, outgoing) => incoming.resume().on('end', () => outgoing.writeHead(400).end()));
const calls = recordCalls(server);
await once(server.listen(0, '127.0.0.1'), 'listening');
afterAll(() => server.close().closeAllConnections());

const s3Commands = { ...S3 };
const sqsCommands = { ...SQS };
const endpoint = `http://127.0.0.1:${server.address().port}`;
const pipeline = {
  inputBucket: 'input',
  resultsBucket: 'results',
  checkpointBucket: 'checkpoints',
  jobQueue: { url: `${endpoint}/jobs` },
  heavyQueue: { url: `${endpoint}/heavy` },
};

/** Sends a real request as `caller`, and returns what the check says of it. */
async function denials(caller, operation, target, more = {}, policies = undefined) {
  const config = { endpoint, region: 'us-east-1', credentials: { accessKeyId: caller, secretAccessKey: 'test' } };
  const name = `${operation}Command`;
  const [client, command] = s3Commands[name]
    ? [createS3Client(config), new s3Commands[name]({ Bucket: target, Key: 'a b.sx', Body: 'x', ...more })]
    : [createSqsClient(config), new sqsCommands[name]({ QueueUrl: `${endpoint}/${target}`, MessageBody: 'x' })];
  await expect(client.send(command)).rejects.toThrow();
  client.destroy();
  expect(calls).toHaveLength(1);
  return deniedCalls(calls.splice(0), pipeline, policies);
}

describe('the synthesised policies', () => {
  it.each([
    ['solver', 'PutObject', 'results', { IfMatch: '"1"' }],
    ['solver', 'PutObject', 'checkpoints', { IfNoneMatch: '*' }],
    ['solver', 'GetObject', 'checkpoints', { Key: 'attempts/a' }],
    ['solver', 'DeleteObject', 'checkpoints', { Key: 'attempts/a' }],
    ['heavy', 'DeleteObject', 'checkpoints', {}],
    ['heavy', 'SendMessage', 'heavy', {}],
    ['heavy', 'SendMessage', 'jobs', {}],
    ['solver', 'SendMessage', 'jobs', {}],
    ['solver', 'GetObject', 'checkpoints', { Key: 'packs/a/b/1.json' }],
    ['solver', 'HeadObject', 'checkpoints', { Key: 'tables/a' }],
    ['solver', 'ListObjectsV2', 'input', {}],
    ['batches', 'DeleteObject', 'results', { Key: 'a.zip.json', IfMatch: '"1"' }],
    ['dead-letters', 'GetObject', 'checkpoints', { Key: 'packs/a/b/1.json' }],
    ['dead-letters', 'DeleteObject', 'results', { Key: 'a.zip/reports/b.jsonl.gz' }],
    ['dead-letters', 'DeleteObject', 'results', { Key: 'a.zip.json', IfMatch: '"1"' }],
    ['dead-letters', 'DeleteObject', 'results', { Key: 'a.zip/summary.csv', IfMatch: '"1"' }],
    ['dead-letters', 'SendMessage', 'jobs', {}],
    ['batches', 'DeleteObject', 'results', { Key: 'decisions/002.parquet', IfMatch: '"1"' }],
    ['batches', 'DeleteObject', 'results', { Key: 'a/decisions.csv', IfMatch: '"1"' }],
    ['dead-letters', 'HeadObject', 'input', {}],
    ['submitter', 'PutObject', 'input', {}],
    ['submitter', 'CreateMultipartUpload', 'input', {}],
    ['submitter', 'UploadPart', 'input', { UploadId: '1', PartNumber: 1 }],
    ['submitter', 'CompleteMultipartUpload', 'input', { UploadId: '1' }],
    ['submitter', 'AbortMultipartUpload', 'input', { UploadId: '1' }],
    ['submitter', 'HeadObject', 'input', {}],
    ['submitter', 'ListObjectsV2', 'input', {}],
    ['submitter', 'ListObjectsV2', 'results', {}],
    ['submitter', 'GetObject', 'results', {}],
    ['submitter', 'SendMessage', 'jobs', {}],
    ['reader', 'ListObjectsV2', 'results', {}],
    ['reader', 'GetObject', 'results', {}],
  ])('let %s %s on %s', async (caller, operation, target, more) => {
    expect(await denials(caller, operation, target, more)).toEqual([]);
  });

  it.each([
    ['solver', 'PutObject', 'input', {}, 's3:PutObject on inputBucket/a b.sx'],
    ['solver', 'DeleteObject', 'results', {}, 's3:DeleteObject on resultsBucket/a b.sx'],
    ['solver', 'DeleteObject', 'checkpoints', {}, 's3:DeleteObject on checkpointBucket/a b.sx'],
    ['solver', 'GetObject', 'input', { VersionId: '1' }, 's3:GetObjectVersion on inputBucket/a b.sx'],
    ['solver', 'DeleteObject', 'checkpoints', { Key: 'tables/a' }, 's3:DeleteObject on checkpointBucket/tables/a'],
    ['solver', 'GetObject', 'other', {}, 's3:GetObject on unknown:other/a b.sx'],
    ['solver', 'GetObjectTagging', 'input', {}, 's3:unknown(GET tagging=) on inputBucket/a b.sx'],
    ['batches', 'SendMessage', 'jobs', {}, 'sqs:SendMessage on jobQueue'],
    // A head is never deleted.
    [
      'dead-letters',
      'DeleteObject',
      'results',
      { Key: 'a/summary.html' },
      's3:DeleteObject on resultsBucket/a/summary.html',
    ],
    [
      'batches',
      'DeleteObject',
      'results',
      { Key: 'a/simplex-head' },
      's3:DeleteObject on resultsBucket/a/simplex-head',
    ],
    ['heavy', 'PurgeQueue', 'heavy', {}, 'sqs:unknown(PurgeQueue) on heavyQueue'],
    ['dead-letters', 'SendMessage', 'heavy', {}, 'sqs:SendMessage on heavyQueue'],
    ['submitter', 'PutObject', 'results', {}, 's3:PutObject on resultsBucket/a b.sx'],
    ['stranger', 'PutObject', 'results', {}, 's3:PutObject on resultsBucket/a b.sx'],
    // The permissions that a call implies without naming them.
    ['reader', 'HeadObject', 'checkpoints', {}, 's3:ListBucket on checkpointBucket'],
    ['solver', 'PutObject', 'checkpoints', { IfMatch: '"1"' }, 's3:GetObject on checkpointBucket/a b.sx'],
  ])('do not let %s %s on %s', async (caller, operation, target, more, missing) => {
    expect(await denials(caller, operation, target, more)).toContain(`${caller} may not ${missing}`);
  });
});

describe('with every prop set', () => {
  const policies = readPolicies(Template.fromStack(companyStack()));
  const callers = ['solver', 'heavy', 'dead-letters', 'batches', 'tasks', 'submitter', 'reader'];
  const useOf = (action, service) => `${action} through ${service}`;

  it.each(callers)('%s may use the key just as its other permissions need', (caller) => {
    const statements = policies.statements[caller];
    const needed = statements.flatMap(({ actions }) => actions.flatMap(keyNeeds));
    const granted = statements
      .filter(({ actions }) => actions.some((action) => action.startsWith('kms:')))
      .flatMap(({ actions, patterns, conditions }) => {
        expect({ patterns, conditions }).toMatchObject({ patterns: ['key'], conditions: [{ name: 'kms:ViaService' }] });
        return actions.map((action) => useOf(action, conditions[0].value));
      });
    expect(granted).not.toEqual([]);
    expect(new Set(granted)).toEqual(new Set(needed.map((need) => useOf(need.action, need.context['kms:ViaService']))));
  });

  it('a request is denied if its use of the key is not granted', async () => {
    const solver = policies.statements.solver.filter(({ actions }) => !actions.includes('kms:GenerateDataKey'));
    const without = { ...policies, statements: { solver } };
    expect(await denials('solver', 'PutObject', 'results', {}, policies)).toEqual([]);
    expect(await denials('solver', 'PutObject', 'results', {}, without)).toEqual([
      'solver may not kms:GenerateDataKey on key',
    ]);
  });

  it.each(callers)('%s sees the prefix of the input bucket, and nothing else of it', async (caller) => {
    const asks = (operation, more) => denials(caller, operation, 'input', more, policies);
    expect(await asks('GetObject', { Key: `${PREFIX}a/simplex-manifest.json` })).toEqual([]);
    expect(await asks('ListObjectsV2', { Prefix: PREFIX })).toEqual([]);
    expect(await asks('GetObject', { Key: 'planning/a/simplex-manifest.json' })).toHaveLength(2);
    expect(await asks('PutObject', { Key: 'planning/a.sx' })).not.toEqual([]);
    for (const Prefix of [undefined, '', 'planning/', PREFIX.slice(0, -1)]) {
      expect(await asks('ListObjectsV2', { Prefix })).toEqual([`${caller} may not s3:ListBucket on inputBucket`]);
    }
  });
});
