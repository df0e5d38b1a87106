/** The body of the message that S3 sends for uploads, each given as `{ key, eTag?, sequencer? }`. */
export function notification(bucket, ...objects) {
  return JSON.stringify({
    Records: objects.map(({ key, ...rest }) => ({
      eventVersion: '2.1',
      eventSource: 'aws:s3',
      eventName: 'ObjectCreated:Put',
      s3: { bucket: { name: bucket }, object: { key: encodeURIComponent(key).replaceAll('%20', '+'), ...rest } },
    })),
  });
}
