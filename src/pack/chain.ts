/**
 * Solves consecutive scenarios of a table, each from the basis that the last one left.
 *
 * Where several plans are optimal, which one is found depends on that basis. So a chain always begins at the basis of the
 * model as it is, and ends where its part does, or after a fixed amount of counted work. Whoever must go on from the
 * middle of a chain solves its beginning again, and then finds the plans of an unbroken run.
 */

import { posix } from 'node:path';
import { explainConflict } from '../analysis/explain.js';
import type { RowChanges } from '../formats/scenarios/changes.js';
import type { ScenarioRow } from '../formats/scenarios/table.js';
import { type Attempt, flattened, solveAndReport, type Unfinished, writtenReports } from '../job/job.js';
import { changedModel } from '../model/change.js';
import { InputError } from '../model/input-error.js';
import type { Solved } from '../model/integer.js';
import { briefOf } from '../report/brief.js';
import { planOf } from '../report/decisions/plan.js';
import { unsolvedReport } from '../report/json.js';
import type { Report } from '../report/schema.js';
import type { Changes } from '../report/summary/summary.js';
import { solveInParts } from '../simplex/solve.js';
import { Sweep } from '../simplex/sweep.js';
import { memberKey } from './names.js';
import type { MemberError, Solved as SolvedMember } from './pack.js';
import type { Base, PreparedTable } from './prepared-table.js';

/** In iterations times the model's entries. It takes some tens of seconds at most, and bounds what is solved twice. */
const CHAIN_WORK = 1e10;
const MOST_KEPT_CHANGES = 1000;

export type ScenarioOutput = Pick<SolvedMember, 'row' | 'reports'> & Unfinished<ScenarioOutput>;

export class Chain {
  /** How many scenarios the next one's start depends on. */
  length = 0;
  private work = 0;
  private sweep?: Sweep;

  constructor(
    private readonly table: PreparedTable,
    private readonly base: Base,
  ) {}

  /** A bad cell gives an `invalid-input` row. After a fault of the solver, which is thrown, the chain is of no use. */
  solve(scenario: ScenarioRow, attempt: Attempt): ScenarioOutput {
    const output = this.outputFor(scenario, attempt);
    this.length++;
    this.work += (output.row.brief.iterations ?? 0) * this.table.entries;
    if (!this.table.isChained || attempt.resumeFrom || this.work >= CHAIN_WORK) this.end();
    return output;
  }

  unsolved(scenario: ScenarioRow, status: 'invalid-input' | 'limit-reached', error: MemberError): ScenarioOutput {
    const report = unsolvedReport(this.inputOf(scenario), status, error);
    return this.outputOf(scenario, { ...report, warnings: this.warningsOf(scenario) });
  }

  /** The next scenario begins a new chain. */
  end(): void {
    this.sweep?.close();
    [this.sweep, this.length, this.work] = [undefined, 0, 0];
  }

  private outputFor(scenario: ScenarioRow, attempt: Attempt): ScenarioOutput {
    const { prepared, changes, hasReports } = this.table;
    let cells: RowChanges;
    try {
      cells = changes.read(scenario, prepared.solveOptions.exact);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.unsolved(scenario, 'invalid-input', error);
    }
    const outcome = solveAndReport<ScenarioOutput>(prepared, attempt, {
      input: this.inputOf(scenario, cells),
      warnings: this.warningsOf(scenario),
      explain: hasReports ? undefined : explainConflict,
      isBrief: !hasReports,
      solve: (options) => {
        if (attempt.resumeFrom) {
          const model = changedModel(prepared.model, cells.changes);
          return { model, ...solveInParts(model, options, attempt.resumeFrom) };
        }
        this.sweep ??= new Sweep(prepared.model, { ...prepared.solveOptions, basis: this.base.basis });
        const { model, result } = this.sweep.solve(cells.changes, options.timeLimit);
        return { model, result, reached: result.iterations === 0 ? {} : { basis: result.basis } };
      },
      write: (report, solved) => this.outputOf(scenario, report, cells, solved),
    });
    return flattened(outcome);
  }

  private warningsOf({ warning }: ScenarioRow): string[] {
    return [...(warning ? [warning] : []), ...(this.table.job.warnings ?? [])];
  }

  private inputOf({ name, line }: ScenarioRow, cells?: RowChanges): Report['input'] {
    const { input, job, setup, changes, hasReports } = this.table;
    const { key, upload } = setup.model;
    const scenario = {
      name,
      table: job.key,
      line,
      model: { key, ...(upload && { upload }) },
      changes: hasReports && cells ? changes.listed(cells.numbers) : [],
      ...(cells?.objective && { objective: cells.objective }),
    };
    return { ...input, key: memberKey(job.key, name), scenario };
  }

  private outputOf({ name }: ScenarioRow, report: Report, cells?: RowChanges, solved?: Solved): ScenarioOutput {
    const { label, columns, changes, hasReports, prepared } = this.table;
    const optimum = solved?.result.status === 'optimal' ? solved.result : undefined;
    // A report stands alone, so it keeps the warnings about the whole table. A row does not.
    const warnings = report.warnings.filter((warning) => !this.base.facts.warnings.includes(warning));
    // No row shows the upload, and the label has the digest.
    const brief = Object.assign(briefOf({ ...report, warnings }), { sha256: null, uploadId: undefined, sweep: label });
    const row = {
      name,
      scenario: name,
      model: posix.basename(label.model),
      brief,
      decisions: cells && columns.cellsOf(cells.numbers, changes.implied(cells, columns.inputs), optimum),
      changes: cells && changesOf(changes.headings, cells),
      plan: optimum && planOf(prepared.model, optimum),
    };
    return { row, reports: hasReports ? writtenReports(report, solved) : undefined };
  }
}

function changesOf(names: readonly string[], { numbers: { index, value }, objective }: RowChanges): Changes {
  const count = index.length;
  if (count <= MOST_KEPT_CHANGES) return { names, index, value, count, objective };
  return {
    names,
    index: index.slice(0, MOST_KEPT_CHANGES),
    value: value.slice(0, MOST_KEPT_CHANGES),
    count,
    objective,
  };
}
