/** The entry of the MPS reader's kernel: what plain-lines.ts uses. */
export { EntryScanner } from './entry-scanner.js';
export { NameTable } from './name-table.js';
