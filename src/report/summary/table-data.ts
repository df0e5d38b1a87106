/** The table as the page carries it: one array a column, which is far smaller and quicker to parse than objects. */
export interface TableData {
  readonly name: string[];
  /** 1 where the path is the name, 0 where there is no report to link to. */
  readonly reportPath: (string | 0 | 1)[];
  /** Indexes STATUSES. */
  readonly status: number[];
  readonly objective: (number | null)[];
  /** Indexes SENSES. */
  readonly sense: number[];
  /** 1 for a scenario whose inputs are known, whether or not the page has room for them. */
  readonly hasChanges: number[];
  readonly seconds: (number | null)[];
  readonly iterations: (number | null)[];
  readonly rows: (number | null)[];
  readonly columns: (number | null)[];
  readonly warnings: number[];
  /** Indexes `messages`, which holds each text of a block once. */
  readonly message: number[];
  readonly messages: string[];
}
