import type { Model } from '../model/model.js';
import type { FileOptions } from './flags.js';

/** A file that has been read. It becomes a model once its own options have been weighed against those from outside. */
export interface ModelFile {
  /** From `# simplex` comments. */
  readonly options: FileOptions;
  readonly warnings: readonly string[];
  /** `precision` defaults to the format's own. */
  toModel(reading: Pick<FileOptions, 'inequalities' | 'precision'>): Model;
}
