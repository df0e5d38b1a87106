// Makes the upload of a model run its tables, whichever of them came first.
//
// A table's job leaves a marker for its model BEFORE it looks for the model, and a model's job looks for that marker
// AFTER the model was stored. So at least one of the two finds the other. Only a marked model costs a listing.
//
// The model's folder is marked too, and the jobs of one invocation share a look at that marker. This is safe, because
// all their models were stored before the invocation began. Most models therefore cost a tenth of a request.
import pMap from 'p-map';
import type { ObjectHead } from '../../../aws/object-store.js';
import { MODEL_WAIT_SECONDS, TABLES_PREFIX } from '../../../contract/batch-limits.js';
import { modelKeyOfTable } from '../../../pack/names.js';
import { shortDigest } from '../../../results/digest.js';
import { folderOfKey } from '../../../results/keys.js';
import { retryMessage, type UploadEvent } from '../../../results/notifications.js';
import { ensureStored } from '../../../results/stored-json.js';
import type { Upload } from '../../../results/upload.js';
import type { Dependencies } from '../dependencies.js';

/** The checkpoint bucket expires no empty object, so a model that is replaced a year later still has its marker. */
const MARKER = { body: '', contentType: 'text/plain', metadata: {} };

const markerOf = (modelOrFolder: string): string => TABLES_PREFIX + shortDigest(modelOrFolder);

export class TableReminders {
  private readonly folderMarkers = new Map<string, Promise<ObjectHead | undefined>>();

  constructor(private readonly dependencies: Dependencies) {}

  beginInvocation(): void {
    this.folderMarkers.clear();
  }

  async markModelOf(table: string): Promise<void> {
    const { checkpoints } = this.dependencies;
    const model = modelKeyOfTable(table);
    if (model === undefined) return;
    for (const key of [model, folderOfKey(model)].map(markerOf)) {
      await ensureStored(checkpoints, key, checkpoints.replace(key, undefined, MARKER));
    }
  }

  async remindTablesOf(model: string): Promise<void> {
    const { inputs, checkpoints } = this.dependencies;
    const folder = folderOfKey(model);
    if (!this.folderMarkers.has(folder)) this.folderMarkers.set(folder, checkpoints.head(markerOf(folder)));
    if (!(await this.folderMarkers.get(folder)) || !(await checkpoints.head(markerOf(model)))) return;
    await pMap(
      inputs.list(`${model}.`),
      async ({ key, etag, storedAt }) => {
        if (modelKeyOfTable(key) === model) await remind(this.dependencies, { key, etag, uploadedAt: storedAt });
      },
      { concurrency: 10 },
    );
  }
}

/**
 * A table without a model is looked at once more when it has had its time to wait, and only then reported. Returns
 * false if that time is over.
 */
export async function waitForModel(dependencies: Dependencies, event: UploadEvent, table: Upload): Promise<boolean> {
  const uploadedAt = Date.parse(table.lastModified);
  const seconds = Math.min(MODEL_WAIT_SECONDS, Math.ceil(MODEL_WAIT_SECONDS - (Date.now() - uploadedAt) / 1000));
  if (event.isReminder || seconds <= 0 || modelKeyOfTable(event.key) === undefined) return false;
  await remind(dependencies, { key: event.key, etag: table.etag, uploadedAt }, seconds);
  return true;
}

function remind({ jobQueue, inputBucket }: Dependencies, event: UploadEvent, delaySeconds?: number): Promise<void> {
  return jobQueue.send(retryMessage(inputBucket, event.key, { ...event, isReminder: true }), delaySeconds);
}
