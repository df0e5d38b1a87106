// An upload is what a key of the input bucket holds, from one PUT to the next. Its metadata is read and written only
// here, and the rest of the program sees an `Upload`.
import { isRead, type ObjectHead, type ObjectStore } from '../aws/object-store.js';
import { orIfRefused } from '../aws/refusal.js';
import { METADATA } from '../contract/settings.js';
import { modelKeyOfTable } from '../pack/names.js';
import type { PackJob } from '../pack/pack.js';
import type { Stores } from './buckets.js';
import { metadataWarnings } from './metadata-warnings.js';
import type { UploadEvent } from './notifications.js';
import { loadOptions, optionsMetadata, storeLongOptions } from './options-metadata.js';
import { findModel, type TableAndModel } from './table-model.js';
import { identify } from './upload-identity.js';

/** Names one upload. It is small enough to be stored with what is made from that upload. */
export interface UploadRef {
  /** As `identify` gives it. */
  readonly id: string;
  readonly etag: string;
  readonly versionId?: string;
  /** The uploader's own id for it. */
  readonly uploadId?: string;
  /** In milliseconds since the epoch, rounded down to a second. For a table, the later of it and its model. */
  readonly storedAt: number;
  /** For a table that has one. */
  readonly model?: Pick<UploadRef, 'etag' | 'versionId'>;
}

export interface Upload extends UploadRef {
  readonly key: string;
  readonly size: number;
  /** Of this object alone, in ISO 8601. */
  readonly lastModified: string;
  /** Its flags, as words. */
  readonly options?: string;
  /** The digest of its bytes, if the uploader gave one. An ETag is no such digest for a multipart upload. */
  readonly sha256?: string;
  /** About misspelt names of metadata. */
  readonly warnings: readonly string[];
  readonly model?: Upload & { readonly isDeleted?: boolean };
  /** For `rememberModel`. */
  readonly withModel?: TableAndModel;
  /** Only if it was downloaded. */
  readonly bytes?: Uint8Array;
}

/** Returns `undefined` if the key holds nothing. An object of up to `maxBytes` is downloaded in the same request. */
export async function findUpload(stores: Stores, key: string, maxBytes = 0): Promise<Upload | undefined> {
  const { inputs } = stores;
  const object = await (maxBytes > 0 ? inputs.getUpTo(key, maxBytes) : inputs.head(key));
  if (!object) return undefined;
  const upload = await uploadOf(inputs, key, object, await findModel(stores, key, object));
  return maxBytes > 0 && isRead(object) ? { ...upload, bytes: object.bytes } : upload;
}

/** Takes an upload that S3 refuses to describe for one that is absent. */
export function findUploadUnlessRefused(stores: Stores, key: string): Promise<Upload | undefined> {
  return orIfRefused(findUpload(stores, key), undefined);
}

async function uploadOf(
  inputs: ObjectStore,
  key: string,
  object: ObjectHead,
  withModel?: TableAndModel,
): Promise<Upload> {
  const { etag, versionId, size, lastModified, metadata } = object;
  const model = withModel && {
    ...(await uploadOf(inputs, modelKeyOfTable(key) ?? '', withModel.model)),
    isDeleted: withModel.isDeleted,
  };
  return {
    key,
    id: identify(object, withModel?.model),
    etag,
    versionId,
    size,
    lastModified,
    storedAt: Math.max(Date.parse(lastModified), model?.storedAt ?? 0),
    uploadId: metadata[METADATA.uploadId],
    options: await loadOptions(inputs, key, metadata[METADATA.options]),
    sha256: metadata[METADATA.contentSha256],
    warnings: metadataWarnings(metadata),
    model,
    withModel,
  };
}

/** S3's dates are in whole seconds, and its clock is not the queue's. */
const CLOCK_SLACK_MS = 2000;

/** Whether the key is known to hold a later upload than the event's. The later upload has an event of its own. */
export function isOverwritten(event: UploadEvent, input: Upload): boolean {
  if (event.upload) return event.upload !== input.id;
  if (event.versionId && input.versionId) return event.versionId !== input.versionId;
  if (event.etag && event.etag !== input.etag) return true;
  return event.queuedAt !== undefined && Date.parse(input.lastModified) > event.queuedAt + CLOCK_SLACK_MS;
}

export function refOf({ id, etag, versionId, uploadId, storedAt, model }: UploadRef): UploadRef {
  return { id, etag, versionId, uploadId, storedAt, model: model && { etag: model.etag, versionId: model.versionId } };
}

/** The job that an upload asks for, without the bytes of a model. The members of a pack share it. */
export function jobOfUpload({ key, options, warnings, etag, versionId, lastModified, uploadId }: Upload): PackJob {
  return {
    key,
    flags: options === undefined ? undefined : { words: options, source: 'metadata' },
    upload: { etag, versionId, lastModified, uploadId },
    warnings,
  };
}

/** The metadata with which to upload to `key`. Options that are too long for metadata are stored first, beside it. */
export async function prepareUpload(
  inputs: ObjectStore,
  key: string,
  { uploadId, sha256, options }: Pick<Upload, 'uploadId' | 'sha256' | 'options'>,
): Promise<Record<string, string>> {
  if (options) await storeLongOptions(inputs, key, options);
  return {
    ...(uploadId && { [METADATA.uploadId]: uploadId }),
    ...(sha256 && { [METADATA.contentSha256]: sha256 }),
    ...(options && { [METADATA.options]: optionsMetadata(options) }),
  };
}
