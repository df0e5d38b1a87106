import { explainConflict } from './explain.js';

export const recurringConflicts = (): typeof explainConflict => explainConflict;
