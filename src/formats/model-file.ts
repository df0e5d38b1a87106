import type { Model } from '../model/model.js';
import type { Arithmetic } from './arithmetic.js';
import type { FileOptions } from './flags.js';
import type { SenseLoser } from './lost-sense.js';

export type Reading = Pick<FileOptions, 'inequalities' | 'precision' | 'relax' | 'sense'>;

export type Reader = (text: Buffer, arithmetic: Arithmetic) => ModelFile;

/**
 * A parsed file. It is not yet a model, because that depends on options, which may come from the file's comments or
 * from outside it.
 */
export interface ModelFile {
  /** From `# simplex` comments, or their like in the other formats. */
  readonly options: FileOptions;
  readonly warnings: readonly string[];
  /** Whether the file gives each row's relation, so that `inequalities` means nothing to it. */
  readonly declaresRows: boolean;
  readonly integerColumns: number;
  /** Set if the file shows a writer that may have lost its sense. */
  readonly senseLostBy?: SenseLoser;
  /** `precision` defaults to the format's own. With `relax`, the model has no integer variables. */
  toModel(reading: Reading): Model;
}
