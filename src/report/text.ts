/** The report for a person: the verdict, any warnings, the answer, and last the facts of the file and the run. */
import type { Solved } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import { namedTable, prose } from './columns.js';
import { conflictLines } from './conflict.js';
import { exactLines, exactNumber } from './exact.js';
import { searchedText } from './integer.js';
import { counted, joinLines, paragraphs, shortNumber, zeroIfTiny } from './layout.js';
import { limitLines, solutionLines } from './result-lines.js';
import { runawayLines } from './runaway.js';
import type { Report } from './schema.js';
import { MOST_VALUES, optimumLines } from './sensitivity.js';
import { matrixLines, traceLines } from './tableau.js';

const MOST_RUNAWAYS = 50;

const INEQUALITY_ADVICE =
  'If they are <=, put "# simplex -i" in the file, or the file in a folder named "inequalities".';

const READINGS = { equations: 'equations (=)', inequalities: 'inequalities (<=)', declared: 'declared' };

/** `solved` holds the model and result behind the report. It is absent if the solver never ran, or a search found no plan. */
export function reportText(report: Report, solved?: Solved): string {
  return joinLines(
    paragraphs(
      headline(report),
      report.warnings.map((warning) => `Warning: ${warning}`),
      // The wrong reading of an .sx file can give a plausible wrong answer, so its reading comes before the answer.
      report.input.format === 'sx' ? reading(report) : [],
      solved && report.exact ? exactLines(solved.model, report.exact, 'report') : [],
      solved ? answer(report, solved.model, solved.result) : [],
      solved && report.explanation?.message ? [report.explanation.message] : [],
      solved ? steps(report, solved.model, solved.result) : [],
      facts(report),
    ),
  );
}

/** The message, after its place where it has one. */
export function errorText({ message, line, column }: NonNullable<Report['error']>): string {
  if (line === undefined) return message;
  return `line ${line}${column === undefined ? '' : `, column ${column}`}: ${message}`;
}

/** The line at fault, and a mark under the place. */
export function excerptLines({ line, excerpt }: NonNullable<Report['error']>): string[] {
  if (!excerpt) return [];
  const margin = `  ${line}`;
  return [`${margin} | ${excerpt.text}`, `${' '.repeat(margin.length)} | ${' '.repeat(excerpt.indent)}^`];
}

function headline(report: Report): string[] {
  const { status, objective, model, error, exact, integer, progress } = report;
  const searched = searchedText(report);
  const checked = searched
    ? prose(searched)
    : [`Verified against the model by an independent check${exact ? ', in exact arithmetic' : ''}.`];
  const cause = error ? [errorText(error), ...excerptLines(error)] : [];
  const extreme = model?.sense === 'maximize' ? 'maximum' : 'minimum';
  const scope = model?.relaxedIntegers ? ' in the relaxation' : '';
  switch (status) {
    case 'optimal': {
      const value = exact?.objective
        ? exactNumber(exact.objective, objective ?? 0)
        : shortNumber(zeroIfTiny(objective ?? 0, model?.precision ?? 0));
      const hasGap = integer && integer.bound !== objective;
      const verdict = hasGap ? `OPTIMAL WITHIN A GAP: the best plan found gives` : `OPTIMAL: the ${extreme}${scope} is`;
      return [`${verdict} ${value}.`, ...checked];
    }
    case 'infeasible':
      return [`INFEASIBLE: the constraints cannot all be met${searched ? ' in whole numbers' : ''}.`, ...checked];
    case 'unbounded':
      return [`UNBOUNDED: the objective has no ${extreme}${scope}.`, ...checked];
    case 'invalid-input':
      return ['INVALID INPUT: nothing was solved. Correct the following, and send the file again.', ...cause];
    case 'limit-reached':
      return ['LIMIT REACHED: the solver stopped before it had a verdict.', ...(progress ? [] : cause.flatMap(prose))];
    case 'failed':
      return ['FAILED: there is no verdict. This does not say whether the model has a solution.', ...cause];
  }
}

function labelled(label: string, text: string): string {
  return `${label.padEnd(11)}${text}`;
}

function reading({ input: { rows } }: Report): string[] {
  if (!rows) return [];
  const advice = rows.readAs === 'equations' ? [labelled('', INEQUALITY_ADVICE)] : [];
  return [labelled('Rows:', `read as ${READINGS[rows.readAs]}, because ${rows.reason}.`), ...advice];
}

function facts(report: Report): string[] {
  const { input, model, solver, integer } = report;
  const lines = [labelled('File:', input.key), ...(input.format === 'sx' ? [] : reading(report))];
  const add = (label: string, text: string): number => lines.push(labelled(label, text));
  if (input.scenario) {
    const { line, table, model: base, changes, objective } = input.scenario;
    add('Scenario:', `line ${line} of ${table}, which changes ${base.key}`);
    for (const { heading, value } of changes) add('', `${heading} = ${value ?? 'no limit'}`);
    if (objective) add('', `objective = ${objective}`);
  }
  if (model) {
    const size = [counted(model.columns, 'variable'), counted(model.rows, 'row'), counted(model.nonzeros, 'nonzero')];
    add('Model:', `${size.join(', ')}; precision 1e-${model.precision}`);
  }
  if (solver) {
    const work = `${counted(solver.iterations, 'iteration')}, ${solver.seconds.toFixed(3)} s`;
    add('Solver:', `${solver.engine} engine, ${solver.route} route, ${work}`);
  }
  if (integer?.nodes) add('Search:', `HiGHS, ${counted(integer.nodes, 'node')}`);
  if (input.sha256) add('SHA-256:', input.scenario ? `${input.sha256} (of the model)` : input.sha256);
  return lines;
}

function answer(report: Report, model: Model, result: Result): string[] {
  const { input, conflict, runaway } = report;
  switch (result.status) {
    case 'optimal':
      // Scripts read the block of the Simplex 1.0 manual in the report of an .sx file.
      return paragraphs(
        input.format === 'sx' ? solutionLines(model, result, MOST_VALUES) : [],
        optimumLines(report, model),
      );
    case 'infeasible':
      return conflict ? conflictLines(model, conflict) : [];
    case 'unbounded':
      return runaway ? runawayLines(model, result.values, runaway, { most: MOST_RUNAWAYS, layOut: namedTable }) : [];
    case 'limit-reached':
      return limitLines(result, result.iterations);
    case 'failed':
      // The headline has already given the reason.
      return [];
  }
}

/** What -m and -t ask for. */
function steps({ input: { options } }: Report, model: Model, result: Result): string[] {
  const digits = options?.matrixDigits.value ?? null;
  return paragraphs(
    digits === null ? [] : matrixLines(model, result, digits),
    options?.trace.value ? traceLines(model, result, digits) : [],
  );
}
