import { randomUUID } from 'node:crypto';
import { createWriteStream, existsSync, readFileSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable, type Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Command, Option } from 'commander';
import { COMPRESSION_SUFFIXES } from '../../formats/compression/unpack.js';
import { formatOfKey, readModelFile, SUFFIXES } from '../../formats/index.js';
import { negated, TARGET_FORMATS, type TargetFormat, writtenModel } from '../../formats/write/write.js';
import { folderOptions, localPath, prepareModel } from '../../job/options.js';
import { InputError } from '../../model/input-error.js';
import type { Model } from '../../model/model.js';
import { messageOf, UsageError } from '../errors.js';
import { addReadingOptions, checkedFlags } from '../options.js';
import { printNote } from '../output.js';

const STANDARD_OUTPUT = '-';

interface ConvertOptions {
  readonly to?: TargetFormat;
  readonly inequalities?: boolean;
  readonly relax?: boolean;
  readonly minimize?: boolean;
  readonly encoding?: string;
  readonly sense?: string;
}

export function convertCommand(): Command {
  return addReadingOptions(new Command('convert'))
    .description('write a model as MPS or LP, for another solver')
    .argument('<input>', 'a model file')
    .argument('[output]', 'a file ending in .mps or .lp, with or without .gz; - is standard output', STANDARD_OUTPUT)
    .addOption(new Option('--to <format>', 'the format, where the suffix does not give it').choices(TARGET_FORMATS))
    .option('-i, --inequalities', 'read the rows of an .sx file as inequalities (<=), not as equations')
    .addOption(new Option('-I').hideHelp().implies({ inequalities: true }))
    .option('--relax', 'write the relaxation of an integer model')
    .option('--minimize', 'write a maximisation as the minimisation of the negated objective')
    .action(convert);
}

async function convert(input: string, output: string, options: ConvertOptions): Promise<void> {
  const format = targetFormat(output, options.to);
  const { model, remarks, warnings } = read(input, options);
  if (output !== STANDARD_OUTPUT && existsSync(output) && realpathSync(output) === realpathSync(input)) {
    throw new UsageError(`${output} is the input. Name another file for the output.`);
  }
  const negate = options.minimize && model.sense === 'maximize';
  if (negate) remarks.push('The objective is negated: the maximum of the original is minus this minimum.');
  const { chunks, notes } = writtenModel(negate ? negated(model) : model, format, remarks);
  await (output === STANDARD_OUTPUT ? print(chunks) : save(chunks, output));

  for (const warning of warnings) printNote(`warning: ${warning}`);
  for (const note of [...remarks, ...notes]) printNote(`note: ${note}`);
  if (format === 'mps' && model.sense === 'maximize' && !negate) {
    printNote('note: The file maximises by OBJSENSE, which glpsol refuses. For glpsol, write LP or add --minimize.');
  }
}

function targetFormat(output: string, asked?: TargetFormat): TargetFormat {
  const compression = COMPRESSION_SUFFIXES.exec(output)?.[0];
  if (compression && compression.toLowerCase() !== '.gz') {
    throw new UsageError(`Cannot write ${compression}. The only compression that convert writes is .gz.`);
  }
  const named = formatOfKey(output);
  if (asked && named && asked !== named) throw new UsageError(`--to ${asked} does not fit the name ${output}.`);
  const format = asked ?? TARGET_FORMATS.find((target) => target === named);
  if (format) return format;
  throw new UsageError('Name an output that ends in .mps or .lp, or add --to mps or --to lp.');
}

/** Reads the model as `solve` would. The remarks are both printed and written into the output as comments. */
function read(path: string, flags: ConvertOptions): { model: Model; remarks: string[]; warnings: readonly string[] } {
  const format = formatOfKey(path);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`There is no file ${path}.`);
  if (!format) throw new UsageError(`The name of ${path} must end in ${SUFFIXES}.`);
  const words = (['encoding', 'sense'] as const).flatMap((name) =>
    flags[name] === undefined ? [] : `--${name}=${flags[name]}`,
  );
  const options = { inequalities: flags.inequalities, relax: flags.relax, ...checkedFlags(words) };
  try {
    const file = readModelFile(readFileSync(path), format, options);
    const { model, rows, relaxedIntegers, warnings } = prepareModel(file, [
      { source: 'command-line', options },
      folderOptions(localPath(path)),
    ]);
    const remarks: string[] = [];
    if (!file.declaresRows && rows) remarks.push(`The rows were read as ${rows.readAs}: ${rows.reason}.`);
    if (relaxedIntegers > 0) {
      remarks.push(`This is a relaxation. Integer variables made continuous: ${relaxedIntegers}.`);
    }
    return { model, remarks, warnings: [...file.warnings, ...warnings] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const place = [path, error.line, error.column].filter((part) => part !== undefined).join(':');
    throw new InputError(error.code, `${place}: ${error.message}`);
  }
}

async function print(chunks: Iterable<string>): Promise<void> {
  try {
    await pipeline(Readable.from(chunks), process.stdout, { end: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}

/** Writes to a temporary file and renames it, because a truncated model could still be a valid, different model. */
async function save(chunks: Iterable<string>, path: string): Promise<void> {
  const writeTo = (target: Writable) =>
    /\.gz$/i.test(path)
      ? pipeline(Readable.from(chunks), createGzip(), target)
      : pipeline(Readable.from(chunks), target);
  const existing = statSync(path, { throwIfNoEntry: false });
  // A pipe or a device must be written to, not replaced.
  if (existing && !existing.isFile()) return writeTo(createWriteStream(path));
  const target = existing ? realpathSync(path) : path;
  const temporary = join(dirname(target), `.${randomUUID()}.tmp`);
  try {
    await writeTo(createWriteStream(temporary));
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw new Error(`Cannot write ${path}: ${messageOf(error).replace(temporary, path)}`);
  }
}
