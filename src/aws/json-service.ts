// Calls EventBridge and Step Functions, of which the pipeline needs three operations. Each is one signed POST of JSON.
// Their SDK clients would be loaded at every cold start, also where there is no bus, so these calls borrow the
// credentials, the signer and the connections of the SQS client instead.
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SQSClient } from '@aws-sdk/client-sqs';
import { httpStatusOf } from './clients.js';

const SERVICES = {
  events: { target: 'AWSEvents', version: '1.1', endpointVariable: 'AWS_ENDPOINT_URL_EVENTBRIDGE' },
  states: { target: 'AWSStepFunctions', version: '1.0', endpointVariable: 'AWS_ENDPOINT_URL_SFN' },
} as const;

/** As many as the SDK makes. */
const TRIES = 3;
const FIRST_WAIT_MS = 200;

/** It rejects as the SDK does, with an error that has the service's name for it and the HTTP status. */
export type JsonService = (operation: string, input: object) => Promise<unknown>;

export function jsonService({ config }: SQSClient, service: keyof typeof SERVICES): JsonService {
  const { target, version, endpointVariable } = SERVICES[service];

  async function endpoint(): Promise<URL> {
    const custom = process.env[endpointVariable] || process.env.AWS_ENDPOINT_URL;
    if (custom) return new URL(custom);
    // The hosts of these services differ from that of SQS only in their first word, in every partition.
    const { url } = config.endpointProvider({ Region: await config.region(), UseFIPS: await config.useFipsEndpoint() });
    return new URL(url.href.replace('//sqs', `//${service}`));
  }

  async function post(operation: string, body: string): Promise<unknown> {
    const { protocol, host, hostname, port, pathname: path } = await endpoint();
    const headers = {
      host,
      'content-type': `application/x-amz-json-${version}`,
      'content-length': String(Buffer.byteLength(body)),
      'x-amz-target': `${target}.${operation}`,
    };
    const request = { method: 'POST', protocol, hostname, port: Number(port) || undefined, path, headers, body };
    const signed = await (await config.signer()).sign(request, { signingService: service });
    const { response } = await config.requestHandler.handle(signed);
    const answer = await text(response.body as Readable);
    if (response.statusCode === 200) return JSON.parse(answer || '{}');
    const name = /"__type"\s*:\s*"(?:[^"]*#)?(\w+)/.exec(answer)?.[1] ?? 'Error';
    const $metadata = { httpStatusCode: response.statusCode };
    throw Object.assign(new Error(`${operation} was answered with ${response.statusCode}: ${answer}`), {
      name,
      $metadata,
    });
  }

  return async (operation, input) => {
    for (let tries = 1; ; tries++) {
      try {
        return await post(operation, JSON.stringify(input));
      } catch (error) {
        if (tries === TRIES || !mayPass(error)) throw error;
        await sleep(FIRST_WAIT_MS * tries * Math.random());
      }
    }
  };
}

function mayPass(error: unknown): boolean {
  const status = httpStatusOf(error);
  return status === undefined || status === 429 || status >= 500 || /Throttl/.test((error as Error).name);
}
