/** Decides each option of a model file from the sources that may set it. The `simplex` command loads this too. */
import type { FileOptions } from '../formats/flags.js';
import type { ModelFile } from '../formats/model-file.js';
import type { Model } from '../model/model.js';
import type { SolveOptions } from '../model/solve-options.js';
import type { Report } from '../report/schema.js';

type UsedOptions = NonNullable<Report['input']['options']>;
type Source = UsedOptions['inequalities']['source'];

export interface OptionSource {
  readonly source: Source;
  readonly options: FileOptions;
}

export interface Task {
  readonly model: Model;
  readonly options: UsedOptions;
  readonly rows: NonNullable<Report['input']['rows']>;
  readonly solveOptions: SolveOptions;
  /** About the options alone; the file has its own. */
  readonly warnings: readonly string[];
}

const ROW_REASONS: Record<Source, string> = {
  comment: 'a "# simplex" comment in the file says -i',
  metadata: "the object's simplex-options metadata says -i",
  'command-line': 'the command line says -i',
  folder: 'the file is in a folder named "inequalities"',
  default: 'that is the default, and nothing says -i',
};

export function folderOptions(path: string): OptionSource {
  const folders: string[] = [];
  for (const name of path.toLowerCase().split(/[/\\]/).slice(0, -1)) {
    if (name === '..') folders.pop();
    else if (name !== '.' && name !== '') folders.push(name);
  }
  return { source: 'folder', options: folders.includes('inequalities') ? { inequalities: true } : {} };
}

/** Each option comes from the first source that mentions it: the file's comments, then `outside` in order. */
export function prepareTask(file: ModelFile, outside: readonly OptionSource[]): Task {
  const sources: OptionSource[] = [{ source: 'comment', options: file.options }, ...outside];
  const inequalities = firstMatch(sources, 'inequalities') ?? byDefault(false);
  const precision = firstMatch(sources, 'precision');
  const model = file.toModel({ inequalities: inequalities.value, precision: precision?.value });

  const forcedRoute = firstMatch(sources, 'route');
  const isTall = model.rowNames.length > model.columnNames.length;
  const options: UsedOptions = {
    inequalities,
    route: inequalities.value ? (forcedRoute ?? byDefault(isTall ? 'dual' : 'primal')) : byDefault('primal'),
    precision: precision ?? byDefault(model.precision),
    matrixDigits: firstMatch(sources, 'matrixDigits') ?? byDefault(null),
    trace: firstMatch(sources, 'trace') ?? byDefault(false),
  };
  return {
    model,
    options,
    rows: { readAs: inequalities.value ? 'inequalities' : 'equations', reason: ROW_REASONS[inequalities.source] },
    solveOptions: {
      route: options.route.value,
      tableau: options.matrixDigits.value !== null,
      trace: options.trace.value,
    },
    warnings:
      forcedRoute && !inequalities.value
        ? [`The option ${forcedRoute.value === 'dual' ? '-d' : '-n'} has no effect without -i.`]
        : [],
  };
}

function firstMatch<Name extends keyof FileOptions>(
  sources: readonly OptionSource[],
  name: Name,
): { value: NonNullable<FileOptions[Name]>; source: Source } | undefined {
  for (const { source, options } of sources) {
    const value = options[name];
    if (value !== undefined) return { value, source };
  }
  return undefined;
}

function byDefault<const Value>(value: Value): { value: Value; source: Source } {
  return { value, source: 'default' };
}
