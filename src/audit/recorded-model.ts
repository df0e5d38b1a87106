/** Rebuilds the model that a report describes, by reading its file with the options that the report records. */
import type { ModelFile } from '../formats/model-file.js';
import type { Model } from '../model/model.js';
import type { Report } from '../report/schema.js';

export interface RecordedModel {
  /** The model. Its `precision` is the one that the report records. */
  readonly model: Model;
  readonly rows: NonNullable<Report['input']['rows']>['readAs'];
  readonly relaxedIntegers: number;
  /**
   * The precision at which to check the proof. A report may make it finer but never coarser, or a forged report could
   * excuse any violation.
   */
  readonly precision: number;
}

/**
 * Returns the model, or an objection if the recorded options contradict the file's comment or the defaults. `accepted`
 * is the coarsest precision that the user accepts.
 */
export function recordedModel(file: ModelFile, { input }: Report, accepted?: number): RecordedModel | string {
  if (!input.options) return 'the report records no options';
  const { inequalities, precision, sense, relax = { value: false, source: 'default' } } = input.options;
  const model = file.toModel({
    inequalities: inequalities.value,
    relax: relax.value,
    sense: sense?.value ?? undefined,
  });
  const options = [
    ['inequalities', inequalities, file.declaresRows ? undefined : file.options.inequalities, false],
    ['precision', precision, file.options.precision, model.precision],
    ['relax', relax, file.options.relax, false],
    ['sense', sense ?? { value: null, source: 'default' }, file.options.sense, null],
  ] as const;
  for (const [name, { value, source }, inComment, byDefault] of options) {
    const recorded = `the report records ${name} = ${value}`;
    // A typed option wins over a comment. Nothing that can be typed undoes -i or --relax.
    const isTyped = (source === 'command-line' || source === 'metadata') && value !== false;
    if (inComment !== undefined && inComment !== value && !isTyped)
      return `${recorded}, and the file's comment says ${inComment}`;
    if (inComment === undefined && source === 'comment') return `${recorded} from a comment that the file lacks`;
    if (source === 'default' && value !== byDefault) return `${recorded} as the default, which is ${byDefault}`;
  }
  const rows = file.declaresRows ? 'declared' : inequalities.value ? 'inequalities' : 'equations';
  if (rows !== input.rows?.readAs) return `the report says that the rows are ${input.rows?.readAs}, not ${rows}`;
  return {
    model: { ...model, precision: precision.value },
    rows,
    relaxedIntegers: relax.value ? file.integerColumns : 0,
    precision: Math.max(precision.value, accepted ?? file.options.precision ?? model.precision),
  };
}
