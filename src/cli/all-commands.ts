import { createRequire } from 'node:module';
import { convertCommand } from './commands/convert.js';
import { localCommand } from './commands/local.js';
import { solveCommand } from './commands/solve.js';
import { verifyCommand } from './commands/verify.js';
import { runProgram } from './program.js';
import {
  cancelCommand,
  fetchCommand,
  listCommand,
  retryCommand,
  statusCommand,
  submitCommand,
} from './remote/commands.js';

const { version } = createRequire(import.meta.url)('simplex-batch/package.json') as { version: string };

await runProgram(
  [
    solveCommand(),
    submitCommand(),
    listCommand(),
    statusCommand(),
    fetchCommand(),
    retryCommand(),
    cancelCommand(),
    verifyCommand(),
    convertCommand(),
    localCommand(),
  ],
  version,
);
