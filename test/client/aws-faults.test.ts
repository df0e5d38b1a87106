import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, describe, expect, it } from 'vitest';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';

/** An AWS with no stack, whose buckets are all in another region. */
const server = createServer(({ method }, response) =>
  method === 'POST'
    ? response
        .writeHead(400)
        .end(
          '<ErrorResponse><Error><Code>ValidationError</Code><Message>Stack with id x does not exist</Message></Error></ErrorResponse>',
        )
    : response
        .writeHead(301, { 'x-amz-bucket-region': 'eu-west-3' })
        .end('<Error><Code>PermanentRedirect</Code></Error>'),
);
await once(server.listen(0, '127.0.0.1'), 'listening');
afterAll(() => server.close().closeAllConnections());
const AWS_ENDPOINT_URL = `http://127.0.0.1:${server.address().port}`;

describe.each(['submit a.sx', 'status night', 'fetch night --out out', 'retry night --dry-run'])('%s', (command) => {
  it.each([
    ['credentials', [], { AWS_ACCESS_KEY_ID: undefined }, /^error: No AWS credentials .* pass --profile.*\n$/],
    ['the region', ['--input-bucket', 'in', '--results-bucket', 'out'], {}, /^error: .* pass --region eu-west-3\.\n$/],
    ['the stack', [], {}, /^error: There is no stack SimplexBatch in us-east-1: deploy it.*\n$/],
  ])('says in one line what to do about %s', async (_, args, variables, sentence) => {
    const { run } = workspace({ 'a.sx': TWO_READINGS });
    const result = await run([...command.split(' '), ...args], { AWS_ENDPOINT_URL, ...variables });
    expect(result).toEqual({ code: 1, lines: [], stderr: expect.stringMatching(sentence) });
  });
});
