// What a batch follows: one upload of a manifest, or one run of a pack. A pack's batch has the pack as its one input.
import { randomUUID } from 'node:crypto';
import { isPackKey } from '../../pack/names.js';
import { selectsAny } from '../../report/summary/decisions.js';
import type { BatchRun } from '../../results/commit.js';
import { type Found, lookUp } from '../../results/look-up.js';
import type { ManifestInput, ManifestSettings } from '../../results/manifest.js';
import { checkManifest, manifestInputs } from '../../results/manifest-reader.js';
import { bytesOf, ReplacedWhileRead } from '../../results/object-bytes.js';
import type { StoredPack } from '../../results/pack-head.js';
import { loadSkipped } from '../../results/parts.js';
import { findUpload, type UploadRef } from '../../results/upload.js';
import { deadlinesOf } from './deadline.js';
import type { BatchDependencies } from './dependencies.js';
import { removePages, writeInputPages } from './pages.js';
import { isUnnamed, lastSummaryOf } from './reused-keys.js';
import type { Work } from './state.js';

export type FoundPack = Found & { readonly pack: StoredPack };

export interface Subject extends BatchRun {
  readonly upload: UploadRef;
  /** Of a manifest, in bytes. */
  readonly size: number;
  readonly found?: FoundPack;
}

/**
 * `deleted`: the key holds nothing, and no pack was opened. `unopened`: the pack cannot be read, or has not been cut into
 * parts yet, and the function that cuts it registers the batch again.
 */
export async function findSubject(
  dependencies: BatchDependencies,
  key: string,
): Promise<Subject | 'deleted' | 'unopened'> {
  if (!isPackKey(key)) {
    const upload = await findUpload(dependencies, key);
    return upload ? { key, run: upload.id, upload, size: upload.size } : 'deleted';
  }
  const found = await lookUp(dependencies, { key }, { explain: true });
  if (found.state === 'pending' && found.why === 'refused') throw new Error(`S3 refuses to describe ${key}`);
  if (found.state === 'pending' && !found.input && found.why === 'absent') return 'deleted';
  const { pack } = found;
  if (!pack) return 'unopened';
  return { key, run: pack.run, upload: pack.input, size: 0, found: { ...found, pack } };
}

/** Splits the inputs into pages. Returns `undefined` if the manifest was replaced meanwhile. */
export async function openSubject(
  dependencies: BatchDependencies,
  subject: Subject,
  openedBy: string,
  earlier: Work | undefined,
): Promise<Work | undefined> {
  const { checkpoints } = dependencies;
  const empty: Work = { id: randomUUID(), openedBy, pass: 1, cursor: 0, pages: 0, deadline: 0, decisions: 'parquet' };
  const pack = subject.found?.pack;
  if (pack) {
    const work = { ...empty, ...columnsOf({ ...pack.selection, ...pack }), ...deadlinesOf(pack.openedAt) };
    const skipped = await loadSkipped(checkpoints, pack);
    return writeInputPages(checkpoints, work, [[{ key: pack.key, name: '' }]], skipped);
  }
  try {
    return await openManifest(dependencies, subject, { ...empty, uploadId: subject.upload.uploadId }, earlier);
  } catch (error) {
    if (!(error instanceof ReplacedWhileRead)) throw error;
    await removePages(checkpoints, empty);
    return undefined;
  }
}

/**
 * An unusable manifest gives no pages and an `error`. The manifest is read twice, because the size of a page depends on
 * settings that may follow the inputs.
 */
async function openManifest(
  { inputs, results, checkpoints }: BatchDependencies,
  subject: Subject,
  empty: Work,
  earlier: Work | undefined,
): Promise<Work> {
  const { key, upload, size } = subject;
  const source = bytesOf(inputs, key, { etag: upload.etag, size });
  let hasUnnamed = false;
  const checked = await checkManifest(source, (some) => {
    hasUnnamed ||= some.some((input) => isUnnamed(Object(input) as ManifestInput));
  });
  if ('error' in checked) return { ...empty, error: checked.error, hasNoSkipped: true };
  const { settings } = checked;
  const work = { ...empty, ...columnsOf(settings), ...deadlinesOf(upload.storedAt, settings.deadline) };
  return {
    ...(await writeInputPages(checkpoints, work, manifestInputs(source), settings.skipped ?? [])),
    lastSummary: hasUnnamed && !settings.reuse ? await lastSummaryOf(results, subject, work, earlier) : undefined,
  };
}

function columnsOf({
  values,
  duals,
  decisions = 'parquet',
}: NonNullable<Work['selection']> & Pick<ManifestSettings, 'decisions'>): Pick<Work, 'selection' | 'decisions'> {
  return {
    selection: selectsAny({ values, duals }) ? { values, duals } : undefined,
    decisions: decisions === 'none' ? undefined : decisions,
  };
}
