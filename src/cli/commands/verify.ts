import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { Command } from 'commander';
import type { AuditResult } from '../../audit/check-report.js';
import { unpacked } from '../../formats/compression/unpack.js';
import { decodeText } from '../../formats/encoding/decode.js';
import { type Format, formatOfKey, SUFFIXES } from '../../formats/index.js';
import type { Table } from '../../formats/scenarios/table.js';
import { InputError } from '../../model/input-error.js';
import { sourceOfBytes } from '../../pack/source.js';
import { joinLines, printable } from '../../report/layout.js';
import type { Report } from '../../report/schema.js';
import { errorText } from '../../report/text.js';
import { toleratedText } from '../../report/tolerated.js';
import { EXIT, messageOf, UsageError } from '../errors.js';
import { wholeNumber } from '../options.js';
import { printJson } from '../output.js';

interface VerifyOptions {
  readonly precision?: number;
  readonly scenarios?: string;
  readonly json?: boolean;
}

const NOT_CHECKED = ['ranges', 'irreducibility'];

export function verifyCommand(): Command {
  return new Command('verify')
    .description("check a report's proof against its model, without solving")
    .argument('<model>', 'a model file')
    .argument('<report>', 'its JSON report')
    .option(
      '-p, --precision <n>',
      "accept a precision as coarse as 1e-n (default: the file's own)",
      wholeNumber(0, 300),
    )
    .option('--scenarios <file>', "the table, for a scenario's report (default: the one of its name beside the model)")
    .option('--json', 'print the finding as JSON')
    .action(verify);
}

async function verify(
  modelPath: string,
  reportPath: string,
  { precision, scenarios, json }: VerifyOptions,
): Promise<void> {
  const format = formatOfModel(modelPath);
  // PowerShell saves redirected output as UTF-16, so the report is decoded by its byte order mark.
  const [bytes, stored] = [read(modelPath), decodeText(unpackedReport(reportPath))];
  // Imported here, so that the other commands do not load the schema library at start-up.
  const { checkReport, parseReport } = await import('../../audit/check-report.js');
  const report = parseReport(stored);
  const tablePath = scenarios ?? tableBeside(modelPath, report);
  const table = tablePath === undefined ? undefined : await tableAt(tablePath, report);
  const audit = checkReport({ bytes, format, report, precision, table });
  if (json) printJson(fieldsOf(audit));
  else process.stdout.write(joinLines(linesOf(audit)));
  process.exitCode = audit.objection === undefined ? EXIT.ok : EXIT.incomplete;
}

function formatOfModel(path: string): Format {
  const format = formatOfKey(path);
  if (format) return format;
  throw new UsageError(`The model comes first, and the name of ${path} must then end in ${SUFFIXES}.`);
}

function tableBeside(modelPath: string, report: Report | string): string | undefined {
  if (typeof report === 'string' || !report.input.scenario) return undefined;
  const path = join(dirname(modelPath), posix.basename(report.input.scenario.table.replaceAll('\\', '/')));
  if (existsSync(path)) return path;
  throw new UsageError(
    `The report is for a scenario, and there is no ${printable(path)}. Name its table with --scenarios FILE.`,
  );
}

async function tableAt(path: string, report: Report | string): Promise<Table> {
  const { readTable } = await import('../../formats/scenarios/table.js');
  const encoding = typeof report === 'string' ? undefined : (report.input.options?.encoding?.value ?? undefined);
  try {
    return await readTable(sourceOfBytes(read(path)), { encoding });
  } catch (error) {
    throw unreadable(path, error);
  }
}

function unpackedReport(path: string): Buffer {
  try {
    return unpacked(read(path));
  } catch (error) {
    throw unreadable(path, error);
  }
}

function unreadable(path: string, error: unknown): unknown {
  return error instanceof InputError ? new UsageError(`Cannot read ${path}: ${errorText(error)}`) : error;
}

function read(path: string): Buffer {
  try {
    if (!statSync(path).isDirectory()) return readFileSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw new UsageError(messageOf(error));
  }
  throw new UsageError(`There is no file ${path}.`);
}

function fieldsOf({ objection, tolerated = [], report, recorded }: AuditResult): object {
  const holds = objection === undefined;
  return {
    holds,
    objection: objection ?? null,
    status: holds ? report?.status : null,
    objective: holds ? report?.objective : null,
    tolerated,
    ...(holds && report?.exact && { exact: { objective: report.exact.objective } }),
    ...(holds && report?.input.scenario && { scenario: report.input.scenario }),
    reading: recorded
      ? { rows: recorded.rows, relaxedIntegers: recorded.relaxedIntegers, precision: recorded.precision }
      : null,
    ...(holds && report?.integer && { verified: report.verified, integer: report.integer }),
    notChecked: report?.proof?.kind === 'plan' ? [...NOT_CHECKED, 'optimality', 'bound'] : NOT_CHECKED,
  };
}

function linesOf({ objection, tolerated = [], report, recorded }: AuditResult): string[] {
  const objective = report?.exact?.objective ?? report?.objective ?? null;
  const isPlanOnly = report?.proof?.kind === 'plan';
  const claim = isPlanOnly ? 'the plan meets the model in whole numbers' : report?.status;
  const optimum = objective === null ? '' : `, with the objective ${objective}`;
  const lines = [objection === undefined ? `HOLDS: ${claim}${optimum}.` : `REJECTED: ${objection.replace(/\.$/, '')}.`];
  if (recorded && report?.input.scenario) {
    const { name, line } = report.input.scenario;
    lines.push(`This is the scenario ${name}: the model with the changes in line ${line} of the table.`);
  }
  if (tolerated.length > 0) {
    lines.push('It holds only because these violations are tolerated, as the report says:');
    for (const violation of tolerated) lines.push(`  ${toleratedText(violation)}`);
  }
  if (recorded) {
    const how = report?.exact ? 'exactly, in fractions' : `at the precision 1e-${recorded.precision}`;
    lines.push(`Rows read as ${recorded.rows}, as the report records. Checked ${how}.`);
    if (recorded.relaxedIntegers > 0) {
      lines.push(`This is the relaxation (--relax). Integer variables made continuous: ${recorded.relaxedIntegers}.`);
    }
  }
  if (objection === undefined && isPlanOnly) {
    lines.push('Not checked: whether a better plan exists. The status, bound and gap are the word of HiGHS.');
  }
  if (objection === undefined) lines.push('Not checked: ranges, and whether a conflict is irreducible.');
  return lines;
}
