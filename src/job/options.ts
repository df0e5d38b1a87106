/**
 * Decides each option of a model file from the sources that may set it. The `simplex` command loads this module too, so
 * it must import no package.
 */
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { FileOptions } from '../formats/flags.js';
import { senseWarnings } from '../formats/lost-sense.js';
import type { ModelFile } from '../formats/model-file.js';
import { InputError } from '../model/input-error.js';
import type { Model } from '../model/model.js';
import type { SolveOptions } from '../model/solve-options.js';
import type { Report } from '../report/schema.js';
import { MOST_TABLEAU_CELLS, tableauCells } from '../simplex/engines.js';

type UsedOptions = NonNullable<Report['input']['options']>;
type Source = UsedOptions['inequalities']['source'];

export interface OptionSource {
  readonly source: Source;
  readonly options: FileOptions;
}

/** A model that is ready to solve, with the options that were chosen for it and the source of each. */
export interface PreparedModel {
  readonly model: Model;
  readonly options: UsedOptions;
  readonly rows: NonNullable<Report['input']['rows']>;
  /** How many of the file's integer variables --relax has made continuous. */
  readonly relaxedIntegers: number;
  readonly solveOptions: SolveOptions;
  /** Warnings about the options. Those about the file's contents are in `ModelFile.warnings`. */
  readonly warnings: readonly string[];
}

const ROW_REASONS: Record<Source, string> = {
  comment: 'a "# simplex" comment in the file says -i',
  metadata: "the object's simplex-options metadata says -i",
  'command-line': 'the command line says -i',
  folder: 'the file is in a folder named "inequalities"',
  default: 'that is the default, and nothing says -i',
};

/** A folder named "inequalities" anywhere in the path stands for -i, unless a later ".." leaves it again. */
export function folderOptions(path: string): OptionSource {
  const folders: string[] = [];
  for (const name of path.toLowerCase().split(/[/\\]/).slice(0, -1)) {
    if (name === '..') folders.pop();
    else if (name !== '.' && name !== '') folders.push(name);
  }
  return { source: 'folder', options: folders.includes('inequalities') ? { inequalities: true } : {} };
}

/**
 * A local file's path for `folderOptions`. It is absolute, so that the working directory cannot change how the file is
 * read, and it names the folder whether a link or its target has that name.
 */
export function localPath(typed: string): string {
  const path = resolve(typed);
  if (folderOptions(path).options.inequalities || !existsSync(path)) return path;
  return join(realpathSync(dirname(path)), basename(path));
}

/** Each option comes from the first source that mentions it: what the user typed, the file's comments, its folder. */
export function prepareModel(file: ModelFile, outside: readonly OptionSource[]): PreparedModel {
  const sources: OptionSource[] = [
    ...outside.filter(({ source }) => source !== 'folder'),
    { source: 'comment', options: file.options },
    ...outside.filter(({ source }) => source === 'folder'),
  ];
  const askedInequalities = firstMatch(sources, 'inequalities');
  const inequalities = (file.declaresRows ? undefined : askedInequalities) ?? byDefault(false);
  const precision = firstMatch(sources, 'precision');
  const relax = firstMatch(sources, 'relax') ?? byDefault(false);
  const engine = firstMatch(sources, 'engine');
  const timeLimit = firstMatch(sources, 'timeLimit');
  const sense = firstMatch(sources, 'sense');
  const reading = { inequalities: inequalities.value, precision: precision?.value, relax: relax.value };
  const model = file.toModel({ ...reading, sense: sense?.value });
  const [encoding, gap] = [firstMatch(sources, 'encoding'), firstMatch(sources, 'gap')];
  const exact = firstMatch(sources, 'exact') ?? byDefault(false);
  if (engine?.value === 'tableau') checkTableauSize(model);
  if (exact.value && model.integer) {
    const message =
      'The option --exact is for linear programs, and the model has integer variables. ' +
      'Leave it out, or add --relax to solve the relaxation exactly.';
    throw new InputError('exact-integer', message);
  }

  const warnings = senseWarnings(file.senseLostBy, sense?.value);
  if (file.declaresRows && askedInequalities && askedInequalities.source !== 'folder') {
    warnings.push('The option -i has no effect: this file declares the relation of each row.');
  }
  // A pack's metadata reaches each of its members, so only there do these options belong.
  if (sources.some(({ source, options }) => source !== 'metadata' && (options.values || options.duals))) {
    warnings.push('The options --values and --duals have no effect here: they choose the columns of a summary.');
  }
  let route = firstMatch(sources, 'route');
  if (route && !inequalities.value && !file.declaresRows) {
    warnings.push(`The option ${route.value === 'dual' ? '-d' : '-n'} has no effect without -i.`);
    route = undefined;
  }
  const isTall = model.rowNames.length > model.columnNames.length;
  const options = {
    inequalities,
    route: route ?? byDefault(inequalities.value && isTall ? 'dual' : 'primal'),
    precision: precision ?? byDefault(model.precision),
    matrixDigits: firstMatch(sources, 'matrixDigits') ?? byDefault(null),
    trace: firstMatch(sources, 'trace') ?? byDefault(false),
    relax,
    exact,
    engine: engine ?? byDefault(null),
    timeLimit: timeLimit ?? byDefault(null),
    explain: firstMatch(sources, 'explain') ?? byDefault(true),
    ...(encoding && { encoding }),
    ...(sense && { sense }),
    ...(gap && { gap }),
  } satisfies UsedOptions;
  return {
    model,
    options,
    rows: file.declaresRows
      ? { readAs: 'declared', reason: 'the file gives the relation of each row' }
      : { readAs: inequalities.value ? 'inequalities' : 'equations', reason: ROW_REASONS[inequalities.source] },
    relaxedIntegers: relax.value ? file.integerColumns : 0,
    solveOptions: {
      route: options.route.value,
      engine: engine?.value,
      exact: options.exact.value,
      timeLimit: timeLimit?.value,
      ...(gap && { gap: gap.value }),
      tableau: options.matrixDigits.value !== null,
      trace: options.trace.value,
    },
    warnings,
  };
}

/**
 * Refuses a model that is too large for the tableau as bad input. Catching the RangeError of `solve` would not do,
 * since a lack of memory throws one too, and that is not the input's fault.
 */
function checkTableauSize(model: Model): void {
  const cells = tableauCells(model);
  if (cells <= MOST_TABLEAU_CELLS) return;
  throw new InputError(
    'too-large-for-tableau',
    `The model has ${cells} cells (rows times columns), and --engine tableau takes at most ${MOST_TABLEAU_CELLS}. ` +
      'Leave the option out, or use --engine sparse.',
  );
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
