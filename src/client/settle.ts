// Two submissions to one batch can cross: the manifest is the one's, and a key holds the other's upload. The batch would
// wait until its deadline for the upload that it names. So the manifest is rewritten to name what the keys hold.
import pMap from 'p-map';
import { MANIFEST_NAME } from '../contract/batch-layout.js';
import { cancellationCheck } from '../results/cancellation.js';
import type { ManifestInput } from '../results/manifest.js';
import { findUpload } from '../results/upload.js';
import type { Deployment } from './deployment.js';
import { loadManifest, storeManifest } from './manifest.js';
import { PARALLEL_REQUESTS } from './parallel.js';

interface SettleOptions {
  /** Picks the inputs to look at. Default: all. */
  isInDoubt?(input: ManifestInput): boolean;
  /**
   * The caller has uploaded to each of those keys. Otherwise an upload that is older than the manifest is left out, since
   * the one that the manifest names may be still to come.
   */
  readonly isUploader?: boolean;
}

/** Returns whether it stored a new manifest. */
export async function settleManifest(
  deployment: Deployment,
  folder: string,
  options: SettleOptions = {},
): Promise<boolean> {
  const { isInDoubt = () => true, isUploader } = options;
  const isCancelled = cancellationCheck(deployment, deployment.inputPrefix);
  // A key may get yet another upload before our write, so this ends only on finding nothing to change.
  for (let hasStored = false; ; ) {
    const stored = await loadManifest(deployment, folder);
    // A manifest that no submission wrote means the uploads that it names, and a new one would end a cancellation.
    if (!stored?.manifest?.reuse || stored.error || (await isCancelled(folder + MANIFEST_NAME, stored.upload)))
      return hasStored;
    const { manifest, upload: own } = stored;

    async function settled(input: ManifestInput): Promise<ManifestInput> {
      if (input.uploadId === undefined || !isInDoubt(input)) return input;
      const held = await findUpload(deployment, input.key);
      if (!held || held.uploadId === input.uploadId) return input;
      if (!isUploader && Date.parse(held.lastModified) < own.storedAt) return input;
      return { ...input, uploadId: held.uploadId, sha256: input.sha256 && held.sha256 };
    }
    const inputs = await pMap(manifest.inputs, settled, PARALLEL_REQUESTS);
    if (inputs.every((input, at) => input === manifest.inputs[at])) return hasStored;
    if (await storeManifest(deployment, folder, { ...manifest, inputs }, stored)) hasStored = true;
  }
}
