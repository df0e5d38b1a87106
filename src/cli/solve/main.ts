// The entry point of `simplex-batch solve`, without the other commands.
import { solveCommand } from '../commands/solve.js';
import { runProgram } from '../program.js';

void runProgram([solveCommand()]);
