import { Command, InvalidArgumentError, Option, type ParseOptionsResult } from 'commander';
import { DEADLINE_HOURS } from '../contract/batch-limits.js';
import { DECISION_FORMS, type DecisionsForm, type FileOptions, parseFlags } from '../formats/flags.js';
import { type Selection, selectsAny } from '../report/summary/decisions.js';
import { messageOf, UsageError } from './errors.js';

const FLAGS_HELP = `
Flags of the simplex command, in either case:
  -i         read the rows of .sx files as inequalities (<=), not as equations
  -m, -mN    show the final matrix, with N decimals (default: 2)
  -t         trace the steps
  -d, -n     do, or do not, solve the dual problem (for .sx files, only with -i)
  -pN        count a value below 10^-N as zero (default: 11 for .sx, else 7)

A file's own "# simplex ..." comment (MPS: "* simplex ...", LP: "\\ simplex ...") sets those that you do not type.
A folder named "inequalities" in a path stands for -i.`;

/**
 * A command that takes model paths and the flags of the `simplex` command. Commander cannot describe their syntax
 * (`-m3`, `-I`), so they are taken out before it parses the rest.
 */
export class ModelCommand extends Command {
  readonly flagWords: string[] = [];

  constructor(name: string) {
    super(name);
    this.argument('<path...>', 'model files, and folders to search for them');
    this.option('--relax', 'let the integer variables take fractional values');
    this.option('--exact', 'find and prove each verdict in fractions, with no tolerance');
    this.addOption(
      new Option('--engine <name>', 'force an engine (default: by size and density)').choices(['tableau', 'sparse']),
    );
    this.option('--time-limit <seconds>', 'stop solving a model after this long, as in 90, 10m or 2h (default: none)');
    this.option('--no-explain', 'leave ranges and conflicts out of the reports');
    this.option('--gap <fraction>', 'stop an integer search within this relative gap (default: 0)');
    addReadingOptions(this);
    this.addOption(
      new Option('--decisions <form>', 'the form of the table of decisions (default: parquet)').choices(DECISION_FORMS),
    );
    this.option('--scenarios <file>', 'solve the one model under each scenario of this table');
    this.option('--reports', 'give each scenario its reports, and not only a row of the summary');
    addSelectionOptions(this);
    // These options join the short flags in `flagWords`, which is sent to a worker or stored as an object's metadata.
    for (const name of ['relax', 'exact', 'reports', 'no-explain']) {
      this.on(`option:${name}`, () => this.flagWords.push(`--${name}`));
    }
    for (const name of ['engine', 'time-limit', 'gap', 'encoding', 'sense', 'decisions']) {
      this.on(`option:${name}`, (value: string) => this.flagWords.push(`--${name}`, value.trim()));
    }
    this.addHelpText('after', FLAGS_HELP);
    this.hook('preAction', () => void checkedFlags(this.flagWords));
  }

  get selection(): Selection {
    const { values, duals } = this.opts<Selection>();
    return { values, duals };
  }

  get decisions(): DecisionsForm {
    return parseFlags(this.flagWords).decisions ?? 'parquet';
  }

  get scenarios(): string | undefined {
    return this.opts<{ scenarios?: string }>().scenarios;
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    const end = args.includes('--') ? args.indexOf('--') : args.length;
    const takesValue = (word?: string) => this.options.some((option) => option.required && option.long === word);
    const rest: string[] = [];
    for (const [index, word] of args.entries()) {
      const isFlag = index < end && /^-[^-]/.test(word) && word !== '-h' && !takesValue(args[index - 1]);
      (isFlag ? this.flagWords : rest).push(word);
    }
    return super.parseOptions(rest);
  }
}

/** The options that say how a file is read. */
export function addReadingOptions(command: Command): Command {
  return command
    .option('--encoding <label>', 'the encoding of files with no byte order mark, as in windows-1252 (default: UTF-8)')
    .option('--sense <max|min>', 'maximise or minimise, for a file whose writer leaves that out');
}

export function addSelectionOptions(command: Command): Command {
  const withGlob = (glob: string, earlier: readonly string[] = []): string[] => {
    if (glob === '') throw new InvalidArgumentError('Expected a name or a glob, as in "x*".');
    return [...earlier, glob];
  };
  return command
    .option('--values <glob>', 'add the values of these variables to summary.csv, as in "ship*" (repeatable)', withGlob)
    .option('--duals <glob>', 'add the duals of these rows to summary.csv (repeatable)', withGlob);
}

/** For a run that writes no summary. */
export function refuseSelection(selection: Selection): void {
  if (selectsAny(selection)) throw new UsageError('--values and --duals add columns to summary.csv: add --out DIR.');
}

export function checkedFlags(words: readonly string[]): FileOptions {
  try {
    return parseFlags(words);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** A parser for an option's value. */
export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (/^\d+$/.test(text) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

const UNIT_MS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** A parser for a span from now, or an ISO 8601 time (local, without a zone). Gives the time in UTC. */
export function deadlineTime(text: string): string {
  const [, amount, unit = 's'] = /^(\d{1,6}(?:\.\d+)?)([smhd])?$/.exec(text) ?? [];
  const absolute = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/.test(text) ? Date.parse(text) : Number.NaN;
  const now = Date.now();
  const time = amount ? now + Number(amount) * UNIT_MS[unit] : absolute;
  if (time > now + DEADLINE_HOURS.latest * UNIT_MS.h) {
    throw new InvalidArgumentError(`A deadline is at most ${DEADLINE_HOURS.latest} hours away.`);
  }
  if (time > now) return new Date(time).toISOString();
  throw new InvalidArgumentError('Expected a span such as 90m, 12h or 2d, or a future time as YYYY-MM-DDTHH:MM.');
}
