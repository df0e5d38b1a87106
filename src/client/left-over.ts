// Finds the models of a stored batch that a new submission does not name. `submit --add` keeps them in the batch, and
// any other `submit` warns that it drops them.
import { randomBytes, randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { s3Store } from '../aws/object-store.js';
import { METADATA } from '../contract/settings.js';
import { readArchive } from '../pack/archive.js';
import { isSubmittedPack, submittedPackName } from '../pack/names.js';
import { sourceOfBytes } from '../pack/source.js';
import { writeTgz } from '../pack/tar.js';
import type { Deployment } from './deployment.js';
import type { BatchMember } from './stored-batch.js';
import type { Upload } from './upload.js';

interface PackContents {
  readonly files: readonly { readonly name: string; readonly bytes: Uint8Array }[];
  readonly flags?: string;
}

interface LeftOver {
  /** For a pack of `submit --pack`, `members` counts only the models that are left over. */
  readonly entry: BatchMember;
  /** The name of its first model, which gives its place in the batch. */
  readonly firstName: string;
  /** What is left of such a pack, if the submission names some of its models. */
  readonly remainder?: PackContents;
}

export async function* leftOver(
  deployment: Deployment,
  stored: readonly BatchMember[],
  planned: readonly Upload[],
): AsyncGenerator<LeftOver> {
  const uploadIds = new Map(planned.map(({ key, uploadId }) => [key, uploadId]));
  const names = new Set(planned.flatMap((upload) => upload.packed?.files ?? [upload]).map(({ name }) => name));
  for (const entry of stored) {
    if (entry.uploadId !== undefined && uploadIds.get(entry.key) === entry.uploadId) continue;
    const pack = isSubmittedPack(entry.key) ? await readPack(deployment, entry) : undefined;
    if (pack) {
      const files = pack.files.filter(({ name }) => !names.has(name));
      const remainder = files.length < pack.files.length ? { ...pack, files } : undefined;
      if (files.length > 0) yield { entry: { ...entry, members: files.length }, firstName: files[0].name, remainder };
    } else if (!uploadIds.has(entry.key) && (entry.name === '' || !names.has(entry.name))) {
      yield { entry, firstName: entry.name };
    }
  }
}

/** Only the pack knows the names of its models. Returns nothing if the entry's upload of it is not in the bucket. */
async function readPack({ s3, inputBucket }: Deployment, entry: BatchMember): Promise<PackContents | undefined> {
  const object = await s3Store(s3, inputBucket).get(entry.key);
  if (!object || object.metadata[METADATA.uploadId] !== entry.uploadId) return undefined;
  const files = [];
  for await (const member of readArchive(sourceOfBytes(object.bytes))) if ('bytes' in member) files.push(member);
  return { files, flags: object.metadata[METADATA.options] };
}

/** The remainder gets a new key, so that the old pack serves the old manifest until that has been replaced. */
export async function sendRemainder(
  { s3, inputBucket }: Deployment,
  oldKey: string,
  { files, flags }: PackContents,
): Promise<Upload> {
  const key = `${posix.dirname(oldKey)}/${submittedPackName(randomBytes(8).toString('hex'))}`;
  const uploadId = randomUUID();
  const Metadata = { [METADATA.uploadId]: uploadId, ...(flags && { [METADATA.options]: flags }) };
  await s3.send(new PutObjectCommand({ Bucket: inputBucket, Key: key, Body: await writeTgz(files), Metadata }));
  return { key, uploadId, members: files.length, name: '', path: '', reportPath: '' };
}
