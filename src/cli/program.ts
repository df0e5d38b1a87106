import { Command, CommanderError } from 'commander';
import { EXIT, messageOf, UsageError } from './errors.js';
import { outliveOutputFaults, printNote } from './output.js';

/** Runs the command that the command line names, and sets the exit code. With `version`, it takes --version too. */
export async function runProgram(commands: readonly Command[], version?: string): Promise<void> {
  const program = new Command('simplex-batch')
    .description('Solve linear programs in bulk, on this machine or on AWS, and get a verified report for each.')
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  if (version) program.version(version, '--version');
  for (const command of commands) program.addCommand(command.copyInheritedSettings(program));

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
}
