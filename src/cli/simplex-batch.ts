#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { convertCommand } from './commands/convert.js';
import { localCommand } from './commands/local.js';
import { solveCommand } from './commands/solve.js';
import { verifyCommand } from './commands/verify.js';
import { EXIT, messageOf, UsageError } from './errors.js';
import { outliveOutputFaults, printNote } from './output.js';
import {
  cancelCommand,
  fetchCommand,
  listCommand,
  retryCommand,
  statusCommand,
  submitCommand,
} from './remote/commands.js';

const { version } = createRequire(import.meta.url)('simplex-batch/package.json') as { version: string };

const program = new Command('simplex-batch')
  .description('Solve linear programs in bulk, on this machine or on AWS, and get a verified report for each.')
  .version(version, '--version')
  .enablePositionalOptions()
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();
for (const create of [
  solveCommand,
  submitCommand,
  listCommand,
  statusCommand,
  fetchCommand,
  retryCommand,
  cancelCommand,
  verifyCommand,
  convertCommand,
  localCommand,
]) {
  program.addCommand(create().copyInheritedSettings(program));
}

outliveOutputFaults();

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
  } else {
    printNote(`error: ${messageOf(error)}`);
    process.exitCode = error instanceof UsageError ? EXIT.usage : EXIT.incomplete;
  }
}
