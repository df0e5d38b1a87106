/** What one scenario table may hold. A table within these is read within the heavy function's memory. */
import { InputError, type Place } from '../../model/input-error.js';

export const TABLE_LIMITS = {
  scenarios: 2_000_000,
  inputs: 1_000_000,
  filledCells: 50_000_000,
  unpackedBytes: 2 ** 31,
  lineLength: 16 * 2 ** 20,
  /** A workbook takes about ten times this in memory. Excel's million rows of a long table take about 150 MB. */
  workbookBytes: 192 * 2 ** 20,
  workbookCells: 50_000_000,
} as const;

const UNITS: Record<keyof typeof TABLE_LIMITS, string> = {
  scenarios: 'scenarios. Split it into several',
  inputs: 'different changes. Split it into several',
  filledCells: 'filled cells. Split it into several',
  unpackedBytes: 'bytes after unpacking. Split it into several',
  lineLength: 'characters in a line. Write it as a long table',
  workbookBytes: 'bytes in a workbook after unpacking. Save the sheet as CSV',
  workbookCells: "cells in a workbook, counted up to each sheet's last row and column. Save the sheet as CSV",
};

export function pastTableLimit(limit: keyof typeof TABLE_LIMITS, place?: Place): InputError {
  return new InputError(
    'too-large',
    `The table has more than the limit of ${TABLE_LIMITS[limit]} ${UNITS[limit]}.`,
    place,
  );
}
