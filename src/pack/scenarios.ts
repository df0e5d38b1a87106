/** The members of a scenario table are its rows. Each is solved from the basis that the last one left. */
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { explainConflict } from '../analysis/explain.js';
import { type Format, formatOfKey, readModelFile } from '../formats/index.js';
import { type RowNumbers, TableChanges } from '../formats/scenarios/changes.js';
import { headingOf } from '../formats/scenarios/columns.js';
import type { ScenarioRow, TableLayout } from '../formats/scenarios/table.js';
import {
  type Attempt,
  flagOptions,
  type Job,
  type JobOutput,
  type Solved,
  solveAndReport,
  writtenReports,
} from '../job/job.js';
import { folderOptions, type OptionSource, type PreparedModel, prepareModel } from '../job/options.js';
import { changedModel } from '../model/change.js';
import { InputError } from '../model/input-error.js';
import { type Brief, briefOf, type SweepLabel } from '../report/brief.js';
import { unsolvedReport } from '../report/json.js';
import type { Report } from '../report/schema.js';
import type { Decisions } from '../report/summary/decisions.js';
import { ScenarioColumns } from '../report/summary/scenario-columns.js';
import { errorText } from '../report/text.js';
import { solveInParts } from '../simplex/solve.js';
import { Sweep } from '../simplex/sweep.js';
import { memberKey, modelKeyOfTable } from './names.js';
import type { MemberError, PackJob } from './pack.js';

/** The model that a table changes. Its own flags apply where the table's say nothing. */
type BaseModel = Pick<Job, 'key' | 'bytes' | 'path' | 'flags' | 'upload'>;

export interface ScenarioOutput extends Pick<JobOutput, 'interruptedAt'> {
  /** Its row of the summary. All rows of a runner share `brief.sweep` and `decisions.headings`. */
  readonly row: { readonly name: string; readonly brief: Brief; readonly decisions?: Decisions };
  /** Only under --reports. */
  readonly reports?: Pick<JobOutput, 'report' | 'text' | 'json'>;
}

/** A run of rows should take a second or two. A scenario's work grows with the model's rows, variables and nonzeros. */
const RUN = { mostRows: 5000, mostWithReports: 1000, leastRows: 25, entries: 2_000_000 };

/** A row that gives the model as it is. */
export const UNCHANGED: ScenarioRow = { name: 'unchanged', line: 0, cells: [] };

export class ScenarioRunner {
  readonly modelSha256: string;
  readonly hasReports: boolean;
  /** How many rows are best solved together. */
  readonly runRows: number;
  private readonly prepared: PreparedModel;
  private readonly format: Format;
  private readonly label: SweepLabel;
  private readonly changes: TableChanges;
  private readonly columns: ScenarioColumns;
  private readonly findConflict = explainConflict;
  private sweep?: Sweep;

  /** @throws InputError if the model cannot be read, or the table's heading or flags do not suit it. */
  constructor(
    private readonly table: PackJob,
    layout: TableLayout,
    private readonly base: BaseModel,
  ) {
    const format = formatOfKey(base.key);
    if (!format) throw missingModel(table.key);
    const own = table.flags && flagOptions(table.flags);
    const { values, duals, reports = false, ...forModel } = own?.options ?? {};
    this.prepared = readBase(base, format, own ? [{ source: own.source, options: forModel }] : []);
    const { model } = this.prepared;
    this.format = format;
    this.hasReports = reports;
    this.modelSha256 = createHash('sha256').update(base.bytes).digest('hex');
    this.label = { table: table.key, model: base.key, sha256: this.modelSha256, uploadedAt: base.upload?.lastModified };
    this.changes = new TableChanges(layout, model, format);
    this.columns = new ScenarioColumns(model, layout.changes.map(headingOf), this.changes.original, { values, duals });
    const fitting = Math.floor(RUN.entries / (model.matrix.index.length + model.cost.length + model.rowNames.length));
    this.runRows = Math.max(RUN.leastRows, Math.min(fitting, reports ? RUN.mostWithReports : RUN.mostRows));
  }

  /** A bad cell gives an `invalid-input` row; it never throws. */
  run(row: ScenarioRow, attempt: Attempt = {}): ScenarioOutput {
    const { prepared } = this;
    let numbers: RowNumbers;
    try {
      numbers = this.changes.numbersOf(row, prepared.solveOptions.exact);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.unsolved(row, 'invalid-input', error);
    }
    const changes = this.changes.changesOf(numbers);
    const { output, interruptedAt } = solveAndReport(prepared, attempt, {
      input: this.inputOf(row, numbers),
      warnings: this.warningsOf(row),
      explain: this.hasReports ? undefined : this.findConflict,
      solve: (options) => {
        if (attempt.resumeFrom) {
          const model = changedModel(prepared.model, changes);
          return { model, ...solveInParts(model, options, attempt.resumeFrom) };
        }
        // A fault may leave the sweep half changed, so it is kept only once it has returned.
        const sweep = this.sweep ?? new Sweep(prepared.model, prepared.solveOptions);
        this.sweep = undefined;
        const { model, result } = sweep.solve(changes, options.timeLimit);
        this.sweep = sweep;
        return { model, result, reached: result.iterations === 0 ? {} : { basis: result.basis } };
      },
      write: (report, solved) => this.outputOf(row, report, numbers, solved),
    });
    return interruptedAt ? { ...output, interruptedAt } : output;
  }

  /** For a scenario that never reached the solver, or never came back from it. */
  unsolved(row: ScenarioRow, status: 'failed' | 'invalid-input' | 'limit-reached', error: MemberError): ScenarioOutput {
    return this.outputOf(row, { ...unsolvedReport(this.inputOf(row), status, error), warnings: this.warningsOf(row) });
  }

  private warningsOf({ warning }: ScenarioRow): string[] {
    return [...(warning ? [warning] : []), ...(this.table.warnings ?? [])];
  }

  private inputOf({ name, line }: ScenarioRow, numbers: RowNumbers = []): Report['input'] {
    const { table, base, prepared } = this;
    const changes = this.hasReports ? this.changes.listed(numbers) : [];
    const model = { key: base.key, ...(base.upload && { upload: base.upload }) };
    return {
      key: memberKey(table.key, name),
      sha256: this.modelSha256,
      format: this.format,
      options: prepared.options,
      rows: prepared.rows,
      ...(table.upload && { upload: table.upload }),
      scenario: { name, table: table.key, line, model, changes },
    };
  }

  private outputOf(row: ScenarioRow, found: Report, numbers?: RowNumbers, solved?: Solved): ScenarioOutput {
    const { warning } = this.columns;
    const report = warning ? { ...found, warnings: [...found.warnings, warning] } : found;
    // No row shows the upload, and the label has the digest.
    const brief = { ...briefOf(report), sha256: null, uploadId: undefined, sweep: this.label };
    return {
      row: { name: row.name, brief, decisions: numbers && this.columns.cellsOf(numbers, solved?.result) },
      reports: this.hasReports ? writtenReports(report, solved) : undefined,
    };
  }
}

function readBase({ key, bytes, flags, path = key }: BaseModel, format: Format, first: OptionSource[]): PreparedModel {
  try {
    const file = readModelFile(bytes, format);
    const prepared = prepareModel(file, [...first, ...(flags ? [flagOptions(flags)] : []), folderOptions(path)]);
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
