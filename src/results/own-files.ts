import { CANCEL_NAME, isManifestKey } from '../contract/batch-layout.js';
import { isOptionsFile } from './options-metadata.js';

/** Whether this object of the input bucket speaks to the pipeline, and so is neither a model nor a skipped file. */
export function isOwnFile(key: string): boolean {
  return isManifestKey(key) || key.endsWith(`/${CANCEL_NAME}`) || isOptionsFile(key);
}
