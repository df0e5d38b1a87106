// Sends what a submission has planned.
import pMap from 'p-map';
import { MANIFEST_NAME } from '../../contract/batch-layout.js';
import { messageOf } from '../../files/errors.js';
import { modelKeyOfTable } from '../../pack/names.js';
import { findUpload } from '../../results/upload.js';
import { adviceFor } from '../aws-errors.js';
import type { Deployment } from '../deployment.js';
import { modelsThenPacks, PARALLEL_PACKS, PARALLEL_REQUESTS } from '../parallel.js';
import { retry } from '../retry.js';
import { settleManifest } from '../settle.js';
import type { Plan } from './plan.js';
import { sendUpload, type Upload } from './upload.js';

/**
 * Calls `onDone` for each upload, with the `fault` that kept it from being stored, if any. After such a fault the others
 * go on. An error that all would meet, such as expired credentials, is thrown.
 */
export async function sendBatch(
  deployment: Deployment,
  plan: Plan,
  onDone: (upload: Upload, fault?: string) => Promise<void> | void,
): Promise<void> {
  const { folder, uploads } = plan;
  const faults = new Map<string | undefined, string>();
  const sent = new Set<string>();

  async function send(upload: Upload): Promise<void> {
    try {
      const ofModel = faults.get(modelKeyOfTable(upload.key));
      if (ofModel !== undefined) throw new Error(`its model was not stored: ${ofModel}`);
      // It is not uploaded again, because a new upload would make a long solve that is under way start afresh.
      if (upload.unreported) await deployment.enqueue?.(upload.key, upload.unreported);
      if (!upload.isStored && !upload.readError) await sendUpload(deployment, upload);
      if (!upload.readError) sent.add(upload.key);
    } catch (error) {
      if (adviceFor(error)) throw error;
      faults.set(upload.key, messageOf(error));
    }
    await onDone(upload, faults.get(upload.key));
  }
  const [given, built] = [uploads.filter(({ packed }) => !packed), uploads.filter(({ packed }) => packed)];
  // A table that came before its model would run on an earlier upload of it.
  await modelsThenPacks(given, send, PARALLEL_REQUESTS);
  await pMap(built, send, PARALLEL_PACKS);

  // If the manifest is still ours, any other submission finds that it is not theirs, and settles it.
  const manifest = await findUpload(deployment, folder + MANIFEST_NAME);
  if (manifest?.uploadId !== plan.manifestId)
    await settleManifest(deployment, folder, { isInDoubt: ({ key }) => sent.has(key), isUploader: true });
  // A new manifest ends the cancellation, but the jobs that were dropped under it have no message.
  if (plan.earlier?.wasCancelled && deployment.enqueue) await retry(deployment, folder);
}
