// A batch as the buckets hold it: the inputs that its manifest names or, without one, the models in its folder.
import { posix } from 'node:path';
import { httpStatusOf } from '../aws/clients.js';
import { type ListedObject, type ObjectHead, s3Store } from '../aws/object-store.js';
import { messageOf } from '../cli/errors.js';
import { SUMMARY_FILES } from '../cli/report-paths.js';
import { CANCEL_NAME, MANIFEST_NAME, manifestKey } from '../contract/batch-layout.js';
import { isInputKey, isPackKey, modelKeyOfTable } from '../pack/names.js';
import { sourceOfBytes } from '../pack/source.js';
import { judgeBrief, type ManifestInput, nameOfEntry } from '../pipeline/batch/current.js';
import { checkManifest, manifestInputs } from '../pipeline/batch/read-manifest.js';
import { keyInFolder, relativeKeyMessage } from '../pipeline/batch/relative-keys.js';
import { MISSING } from '../pipeline/batch/search.js';
import type { Brief } from '../report/brief.js';
import type { Selection } from '../report/summary/decisions.js';
import { reportKeys } from '../results/keys.js';
import { type Manifest, manifestSchema } from '../results/manifest.js';
import { type PackLabel, type PackProgress, progressOfUploads } from '../results/pack-reports.js';
import { labelOfReport, type PairLabel } from '../results/report-pair.js';
import { identify } from '../results/upload-identity.js';
import { type Deployment, inputStore } from './deployment.js';
import { listAll, listedObject } from './listing.js';
import { isAccessRefused } from './read-reports.js';
import { keyOfTyped, nameOfKey } from './s3-url.js';

export interface BatchMember {
  readonly key: string;
  readonly name: string;
  readonly sha256?: string;
  readonly uploadId?: string;
  /** How many models it holds, if it is a pack and the manifest says. */
  readonly members?: number;
  /** Why it was never uploaded. If this is set, any object under its key comes from another batch or run. */
  readonly missing?: string;
}

export interface StoredBatch {
  readonly name: string;
  readonly members: readonly BatchMember[];
  readonly skipped: readonly string[];
  /** The columns that its manifest asks for. */
  readonly selection: Selection;
  /** When the manifest, or else the first input, was stored. */
  readonly startedAt: number;
  readonly isCancelled: boolean;
  /** These two return false if the listings show that the report, or the input, is absent, which saves a request. */
  mayHaveReport(member: BatchMember): boolean;
  mayHaveInput(member: BatchMember): boolean;
  /** Whether the listings show a report that is no older than the input. */
  seemsReported(member: BatchMember): boolean;
  /** It is 0 for an input that is absent, or in another folder. */
  uploadedAt(member: BatchMember): number;
  /** Says so if the member's key names no object, but would as a path from the batch's folder. */
  relativeKeyFault(member: BatchMember): Promise<string | undefined>;
  /** Whether a stored report describes this batch's upload of the member, and not another upload of its key. */
  isCurrent(member: BatchMember, about: Brief, report: ObjectHead): Promise<boolean>;
  /** The progress of this batch's upload of a pack. It has none until the first of its models has a report. */
  currentPack(member: BatchMember): Promise<PackProgress | undefined>;
}

type UploadLabel = Pick<PairLabel, 'upload' | 'inputEtag'> & Pick<PackLabel, 'modelEtag'>;

export class InvalidManifest extends Error {}

export async function openBatch(deployment: Deployment, typed: string): Promise<StoredBatch> {
  const { s3, inputBucket, inputPrefix } = deployment;
  const name = keyOfTyped(typed, deployment).replace(/\/$/, '');
  const store = inputStore(deployment);
  const { folder, inputs, results, cancelledAt } = await listBatch(deployment, name);
  const stored = inputs.has(manifestKey(name)) ? await store.get(manifestKey(name)) : undefined;
  const manifest = stored
    ? parseManifest(stored.bytes, `s3://${inputBucket}/${manifestKey(name)}`)
    : impliedManifest(inputs, results, folder);
  if (!stored && manifest.inputs.length === 0) {
    throw new Error(`There is no batch or model in s3://${inputBucket}/${name}: check the name, and --stack.`);
  }
  const isInside = (key: string) => key.startsWith(folder);
  const storedAt = (key = '') => inputs.get(key)?.storedAt ?? 0;
  const uploadedAt = ({ key }: BatchMember) => Math.max(storedAt(key), storedAt(modelKeyOfTable(key)));
  let mayReadInputs = true;

  /** `label` says which upload some reports describe, and `writtenAt` when they were stored. */
  async function isOnLatestUpload(key: string, label: UploadLabel | undefined, writtenAt: number): Promise<boolean> {
    const listed = inputs.get(key);
    // Deleting a model does not take its reports away.
    if (!listed && isInside(key)) return true;
    if (mayReadInputs) {
      try {
        const input = await store.head(key);
        return !input || label?.upload === identify(input);
      } catch (error) {
        if (httpStatusOf(error) !== 403) throw error;
        mayReadInputs = false;
      }
    }
    // The readers' policy allows listing the models but not reading their metadata, so the ETag and the time must
    // decide. That misses one case: the same bytes uploaded again within a second of the report.
    const input = listed ?? (await listedObject(deployment, key));
    if (!input) return true;
    if (label?.inputEtag !== input.etag || !isWrittenSince(writtenAt, input.storedAt)) return false;
    return isOnListedModel(key, label, writtenAt);
  }

  /** A table's results must also rest on the latest upload of its model, of which its own upload id says nothing. */
  async function isOnListedModel(key: string, label: UploadLabel | undefined, writtenAt: number): Promise<boolean> {
    const modelKey = modelKeyOfTable(key);
    const model = modelKey && (inputs.get(modelKey) ?? (await listedObject(deployment, modelKey)));
    return !model || ((label?.modelEtag ?? model.etag) === model.etag && isWrittenSince(writtenAt, model.storedAt));
  }

  async function isCurrent(
    member: BatchMember,
    about: Parameters<typeof judgeBrief>[0],
    label: UploadLabel | undefined,
    writtenAt: number,
  ): Promise<boolean> {
    const judged = judgeBrief(about, member);
    return (
      judged !== 'other' && (judged === 'current' ? isOnListedModel : isOnLatestUpload)(member.key, label, writtenAt)
    );
  }

  return {
    name: nameOfKey(name, deployment),
    members: membersOfManifest(manifest.inputs, folder).map((member) =>
      member.key.startsWith(inputPrefix) ? member : { ...member, missing: member.missing ?? MISSING.outside },
    ),
    skipped: manifest.skipped ?? [],
    selection: { values: manifest.values, duals: manifest.duals },
    startedAt: stored
      ? Date.parse(stored.lastModified)
      : [...inputs.values(), ...results.values()].reduce((first, { storedAt }) => Math.min(first, storedAt), Infinity),
    // The readers' policy allows no look at the marker itself, so the times decide whether it still holds.
    isCancelled: [...inputs.values()].some(
      ({ key, storedAt }) => storedAt <= cancelledAt && (stored ? key === manifestKey(name) : isInputKey(key)),
    ),
    mayHaveReport: ({ key }) => !isInside(key) || results.has(reportKeys(key).json),
    mayHaveInput: ({ key }) => !isInside(key) || inputs.has(key),
    seemsReported: (member) =>
      !member.missing &&
      isWrittenSince(results.get(reportKeys(member.key).json)?.storedAt ?? -Infinity, uploadedAt(member)),
    uploadedAt,
    async relativeKeyFault({ key }) {
      const meant = keyInFolder(key, folder);
      if (!meant || !inputs.has(meant) || (await listedObject(deployment, key))) return undefined;
      return relativeKeyMessage(meant);
    },
    async isCurrent(member, about, report) {
      const writtenAt = Date.parse(report.lastModified);
      if (isAccessRefused(about)) return isWrittenSince(writtenAt, uploadedAt(member));
      return isCurrent(member, about, labelOfReport(report), writtenAt);
    },
    async currentPack(member) {
      if (!isPackKey(member.key) || member.missing) return undefined;
      for await (const progress of progressOfUploads(s3Store(s3, deployment.resultsBucket), member.key)) {
        const about = { sha256: null, uploadId: progress.uploadId };
        if (await isCurrent(member, about, progress, progress.lastReportAt)) return progress;
      }
      return undefined;
    },
  };
}

/** Lists the folder `name` in both buckets or, if `name` is the key of a model or pack, just that and its results. */
async function listBatch({ s3, inputBucket, resultsBucket }: Deployment, name: string) {
  const folder = name === '' ? '' : `${name}/`;
  const [inputs, results] = [await listAll(s3, inputBucket, folder), await listAll(s3, resultsBucket, folder)];
  const cancelledAt = inputs.get(folder + CANCEL_NAME)?.storedAt ?? -Infinity;
  inputs.delete(folder + CANCEL_NAME);
  // A pack's results lie in a folder of its name.
  const isFolder = inputs.size > 0 || (results.size > 0 && !isPackKey(name));
  if (isFolder || !isInputKey(name)) return { folder, inputs, results, cancelledAt };
  const listOne = async (bucket: string, key: string) =>
    new Map([...(await listAll(s3, bucket, key))].filter(([listed]) => listed === key));
  return {
    folder: name.slice(0, name.lastIndexOf('/') + 1),
    inputs: await listOne(inputBucket, name),
    results: new Map([...results, ...(await listOne(resultsBucket, reportKeys(name).json))]),
    cancelledAt,
  };
}

/** A report's time is in whole seconds. */
export function isWrittenSince(writtenAt: number, time: number): boolean {
  return writtenAt > time - 1000;
}

export function membersOfManifest(inputs: readonly ManifestInput[], folder: string): BatchMember[] {
  return inputs.map((input) => ({ ...input, name: nameOfEntry(input, folder) }));
}

/** The inputs that the pipeline follows for this manifest. There are none if it refuses the manifest. */
export async function followedInputs(bytes: Uint8Array): Promise<ManifestInput[]> {
  const source = sourceOfBytes(bytes);
  if ('error' in (await checkManifest(source))) return [];
  const pieces: ManifestInput[][] = [];
  for await (const inputs of manifestInputs(source)) pieces.push(inputs);
  return pieces.flat();
}

/** This is more lenient than the pipeline, so that the reports of a batch with a repeated key can still be fetched. */
export function parseManifest(bytes: Uint8Array, place: string): Manifest {
  let fault: string;
  try {
    const parsed = manifestSchema.safeParse(JSON.parse(new TextDecoder().decode(bytes)));
    if (parsed.success) return parsed.data;
    fault = `${parsed.error.issues[0]?.path.join('.') || 'its top level'} is missing or wrong`;
  } catch (error) {
    fault = messageOf(error);
  }
  throw new InvalidManifest(
    `The manifest ${place} is not valid (${fault}): correct it, or delete it to use the whole folder.`,
  );
}

/** The manifest of a folder that has none: its models and packs, and the deleted ones whose results remain. */
export function impliedManifest(
  inputs: Map<string, ListedObject>,
  results: Map<string, ListedObject>,
  folder: string,
): Manifest {
  const keys = [...inputs.keys()];
  const models = keys.filter(isInputKey);
  const reported = new Set(models.map((key) => reportKeys(key).json));
  const deleted = [...results.keys()]
    .filter((key) => key.endsWith('.json') && !reported.has(key))
    .map((key) => key.slice(0, -'.json'.length))
    .filter((stem) => isInputKey(stem) || /~[\da-f]{32}$/.test(stem));
  const summarised = [...results.keys()]
    .filter((key) => key.endsWith(`/${SUMMARY_FILES.csv}`))
    .map((key) => posix.dirname(key))
    .filter((key) => isPackKey(key) && key.startsWith(folder));
  const skipped = keys.filter(
    (key) => !isInputKey(key) && !key.endsWith('/') && ![MANIFEST_NAME, CANCEL_NAME].includes(posix.basename(key)),
  );
  return {
    schemaVersion: 1,
    inputs: [...new Set([...models, ...deleted, ...summarised])].map((key) => ({ key })),
    skipped: skipped.map((key) => key.slice(folder.length)),
  };
}
