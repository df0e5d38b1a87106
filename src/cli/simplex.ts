/** The `simplex` command. Scripts call it once a model, so it loads only the reader, the core and the text layout. */
import { parseFlags } from '../formats/flags.js';
import { readWith } from '../formats/read-with.js';
import { readSx } from '../formats/sx/sx.js';
import { explanationTime, withFindings } from '../job/explanation.js';
import { type PreparedModel, prepareModel } from '../job/options.js';
import { modelWarnings } from '../job/warnings.js';
import { InputError } from '../model/input-error.js';
import type { Result } from '../model/result.js';
import { exactLines } from '../report/exact.js';
import { explainedFields, type Findings } from '../report/explained.js';
import { joinLines, paragraphs } from '../report/layout.js';
import { resultLines, variableNameLines } from '../report/result-lines.js';
import { matrixLines, traceLines } from '../report/tableau.js';
import { errorText, excerptLines } from '../report/text.js';
import { solve } from '../simplex/solve.js';
import { readStandardInput, STANDARD_ERROR, STANDARD_OUTPUT, writeAll } from './standard-streams.js';

const USAGE = 'Usage: simplex [-i] [-m[n]] [-t] [-d|-n] [-pn] <input.sx >output';

const HELP = `${USAGE}

Solves the linear program on standard input, in the .sx format of S. Yu. Orevkov and Yu. P. Orevkov:

  n m
  A[0,0] A[0,1] ... A[0,n]     minimise A[0,0] - Sum(A[0,j] * x_j), with every x_j >= 0
  A[1,0] A[1,1] ... A[1,n]     subject to Sum(A[i,j] * x_j) = A[i,0] for i = 1..m
  ...
  A[m,0] A[m,1] ... A[m,n]
  name_1 ... name_n            optional

Options, in either letter case. A comment in the input, such as "# simplex -i", sets those not given.
  -i      the rows are inequalities (<=), not equations
  -m[n]   print the resulting matrix with n decimals (default 2)
  -t      trace the steps
  -d, -n  with -i: do, or do not, solve the dual problem (default: do when m > n)
  -pn     a violation or value below 10^-n counts as zero (default 11)
  --exact find and prove the verdict in fractions, with no tolerance
  --engine tableau|sparse
          force an engine (default: chosen by size and density)
  --time-limit SECONDS
          stop without a verdict after this long
  --encoding LABEL
          the encoding of the input, as in windows-1252 (default: UTF-8)
  --no-explain
          do not say why a model is infeasible or unbounded

Exit code: 0 with a verdict (optimal, infeasible, unbounded), 2 for bad input or usage, else 1.
`;

function tell(message: string): void {
  writeAll(STANDARD_ERROR, joinLines([`simplex: ${message}`]));
}

function output({ model, options }: PreparedModel, result: Result, findings?: Findings): string {
  const digits = options.matrixDigits.value;
  return joinLines(
    paragraphs(
      variableNameLines(model),
      options.trace.value ? traceLines(model, result, digits) : [],
      digits === null ? [] : matrixLines(model, result, digits),
      resultLines(model, result, findings ? explainedFields(model, result, findings) : {}),
      result.exact ? exactLines(model, result.exact, 'command') : [],
    ),
  );
}

function run(words: readonly string[]): number {
  if (words.some((word) => word === '--help' || word.toLowerCase() === '-h')) {
    writeAll(STANDARD_OUTPUT, HELP);
    return 0;
  }
  const flags = parseFlags(words);
  const bytes = readStandardInput();
  const started = process.uptime();
  const file = readWith(readSx, bytes, flags);
  for (const warning of file.warnings) tell(`warning: ${warning}`);
  const prepared = prepareModel(file, [{ source: 'command-line', options: flags }]);
  const timeLimit = Math.max(0, (prepared.solveOptions.timeLimit ?? Infinity) - (process.uptime() - started));
  const result = solve(prepared.model, { ...prepared.solveOptions, timeLimit });
  const secondsLeft = explanationTime(prepared);
  for (const warning of modelWarnings(prepared, result, secondsLeft)) tell(`warning: ${warning}`);

  if (result.status !== 'optimal') {
    writeAll(
      STANDARD_OUTPUT,
      withFindings(prepared, result, secondsLeft, (findings) => output(prepared, result, findings)),
    );
  } else {
    writeAll(STANDARD_OUTPUT, output(prepared, result));
  }
  return result.status === 'limit-reached' || result.status === 'failed' ? 1 : 0;
}

function main(words: readonly string[]): number {
  try {
    return run(words);
  } catch (error) {
    if (!(error instanceof InputError)) {
      tell(error instanceof Error ? error.message : String(error));
      return 1;
    }
    tell(errorText(error));
    if (error.excerpt) writeAll(STANDARD_ERROR, joinLines(excerptLines(error)));
    if (error.code === 'invalid-option' && error.line === undefined) writeAll(STANDARD_ERROR, `${USAGE}\n`);
    return 2;
  }
}

process.exitCode = main(process.argv.slice(2));
