// From the HTTP requests of an AWS client to the permissions that AWS would ask of it. A request of a kind not
// listed here gets an action that no policy has, so a new kind of call fails the check until it is described.
import { STACK_OUTPUTS } from '../../src/contract/stack-names.js';

/** The outputs of the project's stacks, and those that a stack with every prop adds. */
export const OUTPUTS = {
  ...STACK_OUTPUTS,
  taskQueue: 'TaskQueueUrl',
  taskFunction: 'TaskFunctionName',
  eventBus: 'EventBusName',
  key: 'KeyId',
  stateMachine: 'StateMachineArn',
};

/** Query parameters that do not make an object request into another operation. */
const OBJECT_PARAMETERS = ['x-id', 'versionId', 'partNumber', 'uploads', 'uploadId'];
const SQS_ACTIONS = {
  SendMessage: 'sqs:SendMessage',
  SendMessageBatch: 'sqs:SendMessage',
  ChangeMessageVisibilityBatch: 'sqs:ChangeMessageVisibility',
};
const SNS_ACTIONS = { Publish: 'sns:Publish', PublishBatch: 'sns:Publish' };

/** Watches the requests that a server gets. Each caller is known by its access key id. */
export function recordCalls(server) {
  const calls = [];
  server.prependListener('request', (incoming) => {
    const { method, url, headers } = incoming;
    const [, caller, service] = /Credential=([^/]+)\/\d+\/[^/]+\/([^/]+)/.exec(headers.authorization) ?? [];
    const call = { caller, service, method, url, headers, body: '' };
    if (service === 's3') return void calls.push(call);
    // The others name their resource in the body. It stays paused until the server's own listener reads it.
    incoming.pause();
    incoming.on('data', (chunk) => {
      call.body += chunk;
    });
    incoming.on('end', () => calls.push(call));
  });
  return calls;
}

/**
 * The `{ action, resource }` pairs that a call needs. A resource is a key of `OUTPUTS`, under which `pipeline` has
 * the same bucket, queue, topic or bus; an object's has `/KEY` after it. A `context` holds the request's condition keys.
 */
export function permissionsFor(call, pipeline) {
  const roleOf = (name) =>
    Object.keys(OUTPUTS).find(
      (key) => name && [pipeline[key], pipeline[key]?.url, pipeline[key]?.arn].includes(name),
    ) ?? `unknown:${name}`;
  const unknown = (operation) => `${call.service}:unknown(${operation})`;
  if (call.service === 's3') return s3Permissions(call, roleOf);
  if (call.service === 'sqs') {
    const operation = call.headers['x-amz-target'].split('.')[1];
    return [{ action: SQS_ACTIONS[operation] ?? unknown(operation), resource: roleOf(JSON.parse(call.body).QueueUrl) }];
  }
  if (call.service === 'events' || call.service === 'states') {
    const action = `${call.service}:${call.headers['x-amz-target'].split('.')[1]}`;
    const bus = JSON.parse(call.body).Entries?.[0].EventBusName;
    return [{ action, resource: bus ? roleOf(bus) : 'arn:aws:states:region:account:stateMachine:theirs' }];
  }
  const form = new URLSearchParams(call.body);
  const operation = form.get('Action');
  return [{ action: SNS_ACTIONS[operation] ?? unknown(operation), resource: roleOf(form.get('TopicArn')) }];
}

function s3Permissions({ method, url, headers }, roleOf) {
  const [path, search] = url.split('?');
  const query = new URLSearchParams(search);
  const [, name, ...parts] = path.split('/');
  const bucket = roleOf(name);
  const key = decodeURIComponent(parts.join('/'));
  const list = { action: 's3:ListBucket', resource: bucket, context: { 's3:prefix': key || query.get('prefix') } };
  const onObject = (...actions) => actions.map((action) => ({ action: `s3:${action}`, resource: `${bucket}/${key}` }));
  const unknown = onObject(`unknown(${method} ${search ?? ''})`);

  if (key === '') return method === 'HEAD' || (method === 'GET' && query.has('list-type')) ? [list] : unknown;
  if ([...query.keys()].some((parameter) => !OBJECT_PARAMETERS.includes(parameter))) return unknown;
  if (Object.keys(headers).some((header) => /^x-amz-(copy-source|acl|grant|tagging|object-lock)/.test(header))) {
    return unknown;
  }
  const version = query.has('versionId') ? 'Version' : '';
  const multipart = query.has('uploadId');
  // Any read may find nothing, and then only the right to list turns 403 into 404.
  if (method === 'GET' || method === 'HEAD') return multipart ? unknown : [...onObject(`GetObject${version}`), list];
  if (method === 'DELETE')
    return onObject(multipart ? 'AbortMultipartUpload' : `DeleteObject${version}`, ...ifMatch(headers));
  return onObject('PutObject', ...ifMatch(headers));
}

/** A write that is conditional on an ETag also needs the permission to read. */
const ifMatch = (headers) => (headers['if-match'] ? ['GetObject'] : []);
