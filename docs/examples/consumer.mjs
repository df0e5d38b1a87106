// A Lambda handler for a queue that is subscribed to the event topic, with raw message delivery.
// It copies each optimal plan to a bucket of your own, as a table of names and values.
import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';

export function createHandler(s3, planBucket) {
  /** @param {import('simplex-batch').PipelineEvent} event */
  async function handleEvent(event) {
    if (event.schemaVersion !== 1) throw new Error(`Cannot read an event of version ${event.schemaVersion}`);
    if (event.type !== 'job-finished' || event.status !== 'optimal') return;

    const { bucket, json, upload } = event.reports;
    const { Body, Metadata } = await s3.send(new GetObjectCommand({ Bucket: bucket, Key: json }));
    /** @type {import('simplex-batch').Report} */
    const report = JSON.parse(await Body.transformToString());
    // The model may have been uploaded again since, even as the same bytes with other options. That upload has an event
    // of its own.
    if (Metadata['simplex-upload'] !== upload || report.status !== event.status) return;

    const values = Object.fromEntries(report.variables.map(({ name, value }) => [name, value]));
    const plan = JSON.stringify({ model: event.input.key, values });
    try {
      // An event may come twice. Its id names the object, and only the first write takes.
      await s3.send(
        new PutObjectCommand({ Bucket: planBucket, Key: `${event.id}.json`, Body: plan, IfNoneMatch: '*' }),
      );
    } catch (error) {
      if (error.name !== 'PreconditionFailed') throw error;
    }
  }

  return async ({ Records }) => {
    for (const { body } of Records) await handleEvent(JSON.parse(body));
  };
}

export const handler = createHandler(new S3Client(), process.env.PLAN_BUCKET);
