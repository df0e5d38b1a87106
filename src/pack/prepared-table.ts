/** A table's model, read once, and what its scenarios share: their options, columns, warnings and first basis. */
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Format, formatOfKey, readModelFile } from '../formats/index.js';
import { TableChanges } from '../formats/scenarios/changes.js';
import { flagOptions, solveAndReport } from '../job/job.js';
import { folderOptions, type OptionSource, type PreparedModel, prepareModel } from '../job/options.js';
import { InputError } from '../model/input-error.js';
import type { Basis } from '../model/result.js';
import type { SweepLabel } from '../report/brief.js';
import { type Nonzeros, planOf } from '../report/decisions/plan.js';
import type { Report } from '../report/schema.js';
import { ScenarioColumns } from '../report/summary/decision-cells.js';
import type { TableFacts } from '../report/summary/summary.js';
import { errorText } from '../report/text.js';
import { toleratedWarnings } from '../report/tolerated.js';
import { solveInParts } from '../simplex/solve.js';
import { PART_LIMITS } from './limits.js';
import { modelKeyOfTable } from './names.js';
import type { PackJob, TableModel, TableSetup } from './pack.js';

/** What solving the model as it is has shown. */
export interface Base {
  /** The scenarios start from here. */
  readonly basis?: Basis;
  readonly facts: TableFacts;
}

export class PreparedTable {
  readonly prepared: PreparedModel;
  readonly changes: TableChanges;
  readonly columns: ScenarioColumns;
  readonly label: SweepLabel;
  /** What the reports of all its scenarios say of their input. */
  readonly input: Report['input'];
  readonly hasReports: boolean;
  /** A search for whole numbers keeps nothing from the scenario before it. */
  readonly isChained: boolean;
  /** The model's rows, variables and nonzeros. */
  readonly entries: number;
  readonly partRows: number;
  private solvedBase?: Base;

  /** @throws InputError if the model cannot be read, or the table's heading or flags do not suit it. */
  constructor(
    readonly job: PackJob,
    readonly setup: TableSetup,
  ) {
    const { key, bytes, upload } = setup.model;
    const format = formatOfKey(key);
    if (!format) throw missingModel(job.key);
    const own = job.flags && flagOptions(job.flags);
    const { values, duals, reports = false, ...forModel } = own?.options ?? {};
    this.prepared = readTableModel(setup.model, format, own ? [{ source: own.source, options: forModel }] : []);
    const { model, options, rows } = this.prepared;
    const sha256 = createHash('sha256').update(bytes).digest('hex');
    this.label = { table: job.key, model: key, sha256, uploadedAt: upload?.lastModified };
    this.input = { key: job.key, sha256, format, options, rows, ...(job.upload && { upload: job.upload }) };
    this.changes = new TableChanges(setup.layout, model, format);
    const { headings, original } = this.changes;
    this.columns = new ScenarioColumns(model, { headings, original, total: setup.total }, { values, duals });
    this.hasReports = reports;
    this.isChained = !model.integer;
    this.entries = model.matrix.index.length + model.cost.length + model.rowNames.length;
    const { least, most, mostWithReports, mostToSearch } = PART_LIMITS.scenarios;
    const fitting = Math.max(least, Math.floor(PART_LIMITS.entries / this.entries));
    this.partRows = Math.min(fitting, model.integer ? mostToSearch : reports ? mostWithReports : most);
  }

  /** Solves the model as it is, once. Returns `undefined` if that takes more than `timeLimit` seconds. */
  base(timeLimit?: number): Base | undefined {
    if (this.solvedBase) return this.solvedBase;
    const { prepared, job, input } = this;
    const { model } = prepared;
    const { output, interruptedAt, search } = solveAndReport(
      prepared,
      { solveOptions: { timeLimit } },
      {
        input,
        warnings: job.warnings ?? [],
        explain: () => undefined,
        isBrief: true,
        solve: (options) => ({ model, ...solveInParts(model, options) }),
        write: (report, solved) => ({ report, result: solved?.result }),
      },
    );
    if (interruptedAt) return undefined;
    const { report, result } = output;
    const isOptimal = result?.status === 'optimal';
    // A violation that the verdict rests on is a matter of this one solve.
    const own = toleratedWarnings((result && 'tolerated' in result && result.tolerated) || []);
    const warnings = [...report.warnings.filter((warning) => !own.includes(warning)), ...this.columns.warnings];
    const { status, objective } = report;
    const base = { status, objective, plan: isOptimal ? planOf(model, result) : undefined, inputs: this.ownNumbers() };
    const hasSearched = isOptimal || ((status === 'infeasible' || status === 'unbounded') && result?.iterations !== 0);
    this.solvedBase = {
      basis: hasSearched ? result?.basis : undefined,
      facts: search ? { warnings } : { warnings, base },
    };
    return this.solvedBase;
  }

  /** What is known of the whole table without solving its model. */
  get unsolvedBase(): Base {
    return { facts: { warnings: [...(this.job.warnings ?? []), ...this.prepared.warnings, ...this.columns.warnings] } };
  }

  ownNumbers(): Nonzeros {
    const { headings, original } = this.changes;
    const index = Int32Array.from(original.keys()).filter((k) => original[k] !== undefined);
    return { names: headings, index, value: Float64Array.from(index, (k) => original[k] ?? 0) };
  }
}

let last: PreparedTable | undefined;

/** A thread mostly gets one part after another of the same table, so it keeps the last one. */
export function preparedTable(job: PackJob, setup: TableSetup): PreparedTable {
  if (!last || !isDeepStrictEqual([job, setup], [last.job, last.setup])) last = new PreparedTable(job, setup);
  return last;
}

function readTableModel(
  { key, bytes, flags, path = key }: TableModel,
  format: Format,
  ofTable: readonly OptionSource[],
): PreparedModel {
  try {
    const ofModel = flags ? [flagOptions(flags)] : [];
    const encoding = ofModel[0]?.options.encoding ?? ofTable[0]?.options.encoding;
    const file = readModelFile(bytes, format, { encoding });
    const prepared = prepareModel(file, [...ofTable, ...ofModel, folderOptions(path)]);
    const { options, solveOptions } = prepared;
    // A tall .sx file takes the dual route by default, on which a sweep can keep nothing from one scenario to the next.
    const primal = options.route.source === 'default' && {
      options: { ...options, route: { value: 'primal', source: 'default' } as const },
      solveOptions: { ...solveOptions, route: 'primal' as const },
    };
    return { ...prepared, ...primal, warnings: [...file.warnings, ...prepared.warnings] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.code, `The table's model ${posix.basename(key)} cannot be read: ${errorText(error)}`);
  }
}

export function missingModel(tableKey: string): InputError {
  const model = modelKeyOfTable(tableKey);
  const message = model
    ? `The table's model ${posix.basename(model)} is not in the same folder. Put it there, under just that name.`
    : "A table's name must begin with the whole name of its model, as plan.lp.scenarios.csv does for plan.lp.";
  return new InputError('missing-model', message);
}
