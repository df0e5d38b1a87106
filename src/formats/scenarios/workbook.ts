/** Reads the sheets of an .xlsx file. This module and its packages are loaded only for a workbook. */
import { type Unzipped, unzipSync, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { InputError } from '../../model/input-error.js';
import { kindOfFile } from '../encoding/other-files.js';
import { pastTableLimit, TABLE_LIMITS } from './limits.js';
import { notATable } from './lines.js';
import type { TableRecord } from './records.js';

interface Sheet {
  readonly name: string;
  records(): Generator<TableRecord>;
}

const CONTENTS = 'xl/workbook.xml';
const FILLED_CELL = /[<:]c\b[^>]*? r="([A-Z]+)(\d+)"[^>]*(?<!\/)>/g;
const ERROR_TYPE = / t="e"/g;
/** The tag's prefix, the cell's address, its type and its value, for a cell that holds a formula. */
const FORMULA_CELL =
  /<(\w+:|)c r="(\w+)"([^>]*)><\1f\b(?:[^>]*\/>|[^>]*>[^<]*<\/\1f>)(?:<\1v ?\/>|<\1v>([^<]*)<\/\1v>)?<\/\1c>/g;

export async function sheetsOf(bytes: Buffer): Promise<Sheet[]> {
  try {
    const sheets = await readWorkbook(checked(bytes));
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      *records() {
        for (const [index, row] of data.entries()) yield { line: index + 1, cells: row.map(textOf) };
      },
    }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const message = `The workbook is damaged or cut short (${(error as Error).message}). Save it again, or save the sheet as CSV.`;
    throw new InputError('damaged-workbook', message);
  }
}

/** The workbook as the library may safely read it. */
function checked(bytes: Buffer): Buffer {
  const files = unzipped(bytes);
  if (!files[CONTENTS]) throw notATable(kindOfFile(bytes)?.name ?? 'a zip archive');
  refuseVastSheets(files);
  return showMissingValues(files) ? bufferOf(zipSync(files, { level: 0 })) : bytes;
}

function unzipped(bytes: Buffer): Unzipped {
  let size = 0;
  return unzipSync(bytes, {
    filter({ originalSize }) {
      size += originalSize;
      if (size > TABLE_LIMITS.workbookBytes) throw pastTableLimit('workbookBytes');
      return true;
    },
  });
}

function sheetPaths(files: Unzipped): string[] {
  return Object.keys(files).filter((path) => path.startsWith('xl/worksheets/'));
}

/** The library makes room for every cell up to a sheet's last row and column, so one stray cell could exhaust the memory. */
function refuseVastSheets(files: Unzipped): void {
  let area = 0;
  for (const path of sheetPaths(files)) {
    let [lastColumn, lastRow] = ['', '0'];
    for (const [, column, row] of bufferOf(files[path]).toString('latin1').matchAll(FILLED_CELL)) {
      if (column.length > lastColumn.length || (column.length === lastColumn.length && column > lastColumn))
        lastColumn = column;
      lastRow = row;
    }
    area +=
      Number(lastRow) * [...lastColumn].reduce((count, letter) => 26 * count + Number.parseInt(letter, 36) - 9, 0);
  }
  if (area > TABLE_LIMITS.workbookCells) throw pastTableLimit('workbookCells');
}

/**
 * The library reads an error such as #DIV/0!, and a formula that was never calculated, as an empty cell, which would
 * silently change nothing. So these become text, which is then refused as any bad cell is. Returns whether there were any.
 */
function showMissingValues(files: Unzipped): boolean {
  // A program that writes formulas without calculating them stores 0 or nothing, and asks the spreadsheet to do it.
  const isUncalculated = /fullCalcOnLoad="(?:1|true)"/.test(bufferOf(files[CONTENTS]).toString());
  const withValue = (cell: string, tag: string, address: string, type: string, value = ''): string => {
    const isMissing = value === '' ? !type.includes('t="str"') : isUncalculated && value === '0';
    return isMissing
      ? `<${tag}c r="${address}" t="str"><${tag}v>a formula that was never calculated</${tag}v></${tag}c>`
      : cell;
  };
  let found = false;
  for (const path of sheetPaths(files)) {
    const stored = bufferOf(files[path]).toString('latin1');
    const shown = stored.replace(FORMULA_CELL, withValue).replace(ERROR_TYPE, ' t="str"');
    if (shown === stored) continue;
    files[path] = Buffer.from(shown, 'latin1');
    found = true;
  }
  return found;
}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function textOf(cell: unknown): string {
  if (!(cell instanceof Date)) return cell === null ? '' : String(cell);
  return cell
    .toISOString()
    .replace(/(?:T00:00:00)?\.000Z$/, '')
    .replace('T', ' ');
}
