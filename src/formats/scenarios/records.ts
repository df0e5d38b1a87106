/**
 * Splits lines into cells. A CSV library stops at a stray quote, or lets it swallow the lines that follow. Here it
 * spoils its own line alone.
 */

/** A quoted cell may hold line breaks, but no more than this many. */
const MOST_LINE_BREAKS = 20;

/** One row of a sheet, or of a CSV file. Its cells have no space around them. */
export interface TableRecord {
  readonly line: number;
  readonly cells: readonly string[];
  /** Set if its quotes do not pair up. The line was then split at every separator. */
  readonly hasStrayQuote?: boolean;
  /** Set if the file ends within this line. */
  readonly lacksLineEnd?: boolean;
}

export class RecordSplitter {
  private held: readonly string[] = [];
  private firstLine = 1;

  constructor(private readonly separator: string) {}

  /** Keeps the last few lines back, since a quoted cell may go on in lines that are still to come. */
  add(lines: readonly string[]): TableRecord[] {
    this.held = this.held.concat(lines);
    return this.take(this.held.length - MOST_LINE_BREAKS - 1);
  }

  end(): TableRecord[] {
    const records = this.take(this.held.length);
    return records.map((record, k) => (k < records.length - 1 ? record : { ...record, lacksLineEnd: true }));
  }

  private take(count: number): TableRecord[] {
    const { held, separator, firstLine } = this;
    const records: TableRecord[] = [];
    let at = 0;
    while (at < count) {
      const line = firstLine + at;
      const quoted = held[at].includes('"') && quotedCells(held, at, separator);
      if (quoted) records.push({ line, cells: quoted.cells });
      else records.push({ line, cells: plainCells(held[at], separator), hasStrayQuote: quoted === undefined });
      at = quoted ? quoted.next : at + 1;
    }
    this.held = held.slice(at);
    this.firstLine += at;
    return records;
  }
}

function plainCells(text: string, separator: string): string[] {
  const cells: string[] = [];
  for (let at = 0; at <= text.length; ) {
    const end = endOfCell(text, at, separator);
    cells.push(end === at ? '' : text.slice(at, end).trim());
    at = end + 1;
  }
  return cells;
}

function endOfCell(text: string, from: number, separator: string): number {
  const end = text.indexOf(separator, from);
  return end < 0 ? text.length : end;
}

/**
 * The cells of the record that begins at lines[first], and the index of the line after it, unless a quote is stray. A
 * quote within an unquoted cell is text, since people do type a name such as `5" nails`.
 */
function quotedCells(lines: readonly string[], first: number, separator: string) {
  const cells: string[] = [];
  let last = first;
  let text = lines[first];
  for (let at = 0; at <= text.length; ) {
    let end = endOfCell(text, at, separator);
    let cell = text.slice(at, end).trim();
    if (cell.startsWith('"')) {
      at = text.indexOf('"', at) + 1;
      cell = '';
      let close = closingQuote(text, at);
      while (close < 0) {
        if (++last === lines.length || last - first > MOST_LINE_BREAKS) return undefined;
        cell += `${text.slice(at)}\n`;
        text = lines[last];
        at = 0;
        close = closingQuote(text, 0);
      }
      end = endOfCell(text, close, separator);
      if (text.slice(close + 1, end).trim() !== '') return undefined;
      cell = (cell + text.slice(at, close)).replaceAll('""', '"').trim();
    } else if (last > first && cell.includes('"')) return undefined;
    cells.push(cell);
    at = end + 1;
  }
  return { cells, next: last + 1 };
}

function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}
