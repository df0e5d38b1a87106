// Reads a pack's head. The second release stored none, so the head of one of its packs is worked out from what it did store.
import type { ObjectStore } from '../aws/object-store.js';
import { isTableKey } from '../pack/names.js';
import type { Stores } from './buckets.js';
import { reportKeys } from './keys.js';
import { type Contents, loadHead, type PackHead, type SeenHead, saveHead } from './pack-head.js';
import { labelOfFile, listReportFiles, type PackLabel } from './pack-reports.js';
import { loadReleasedPlan } from './parts.js';
import { labelOfReport } from './report-pair.js';
import { storedSummary } from './stored-summary.js';
import { findUploadUnlessRefused, refOf } from './upload.js';

/** Only the functions may read the checkpoint bucket. */
export type HeadStores = Stores & { readonly checkpoints?: ObjectStore };

export async function readHead(stores: HeadStores, key: string): Promise<SeenHead> {
  const seen = await loadHead(stores.results, key);
  if (seen.etag) return seen;
  const ended = await releasedEnding(stores.results, key);
  if (ended) return ended;
  const unfinished = await releasedRun(stores, key);
  if (!unfinished) return seen;
  // Storing it lets the client, which cannot read the checkpoint bucket, follow the pack too.
  await saveHead(stores.results, key, seen, unfinished);
  return loadHead(stores.results, key);
}

/** The second release ended a pack either with a summary, or with two reports. */
async function releasedEnding(results: ObjectStore, key: string): Promise<SeenHead | undefined> {
  const [summary, json] = await Promise.all([storedSummary(results, key), results.head(reportKeys(key).json)]);
  const report = labelOfReport(json);
  if (json && report && Date.parse(json.lastModified) > (summary?.writtenAt ?? 0)) {
    const { upload: id, inputEtag: etag, readAt, sequencer, brief } = report;
    const input = etag === undefined ? undefined : { id, etag, uploadId: brief?.uploadId, storedAt: readAt };
    return { head: { run: id, input, openedAt: readAt, sequencer, report }, writtenAt: Date.parse(json.lastModified) };
  }
  if (!summary) return undefined;
  const { upload, writtenAt, ...ending } = summary;
  // A pack that was cancelled at once has no file, and so no label.
  const label = (await firstLabel(results, key, upload)) ?? {
    upload,
    inputEtag: '',
    sha256: '',
    total: summary.total ?? 0,
  };
  return { head: { ...headOfLabel(key, label, writtenAt + 999), ending }, writtenAt };
}

async function firstLabel(results: ObjectStore, key: string, upload: string): Promise<PackLabel | undefined> {
  for (const isRowsOnly of isTableKey(key) ? [true, false] : [false]) {
    for await (const file of listReportFiles(results, key, { upload, isRowsOnly })) {
      return labelOfFile(await results.head(file.key));
    }
  }
  return undefined;
}

/** It described an unfinished pack in a file beside the parts. */
async function releasedRun(stores: HeadStores, key: string): Promise<PackHead | undefined> {
  if (!stores.checkpoints) return undefined;
  const upload = await findUploadUnlessRefused(stores, key);
  const plan = await loadReleasedPlan(stores.checkpoints, key, upload?.id);
  if (!plan) return undefined;
  const head = headOfLabel(key, plan, Date.now());
  return upload ? { ...head, input: refOf(upload) } : head;
}

function headOfLabel(key: string, label: PackLabel & Pick<Contents, 'selection'>, at: number): PackHead {
  const { upload: id, inputEtag: etag, uploadId, modelEtag, sha256, total, isRowsOnly, selection } = label;
  return {
    run: id,
    input: { id, etag, uploadId, storedAt: at - 999, model: modelEtag === undefined ? undefined : { etag: modelEtag } },
    openedAt: at,
    contents: { sha256, total, isRowsOnly, selection, lacksPlans: isTableKey(key) && isRowsOnly },
  };
}
