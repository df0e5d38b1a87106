// The bodies of summary.csv, summary.html and a small table of decisions. One pass over the rows feeds all three.

import { decisionsPath } from '../../report/decisions/files.js';
import { summaryCsv } from '../../report/summary/csv.js';
import { PLAN_LINES } from '../../report/summary/details.js';
import { summaryHtml } from '../../report/summary/html.js';
import type { About } from '../../report/summary/summary.js';
import type { Survey } from '../../report/summary/survey.js';
import type { SummaryFiles } from '../../results/commit.js';
import type { Work } from './state.js';
import { decisionsFile } from './write-decisions.js';

/** The bodies must be read together, since none gets ahead of the others. */
export function summaryFiles(
  { id, decisions, written }: Pick<Work, 'id' | 'decisions' | 'written'>,
  about: About,
  survey: Survey,
): SummaryFiles {
  const form = written ? undefined : decisions;
  const rows = form ? shared(survey.rows(Infinity), 3) : shared(survey.rows(PLAN_LINES), 2);
  return {
    earlierDecisions: Array.from({ length: written?.files ?? 0 }, (_, at) => decisionsPath('parquet', at + 1)),
    decisions: form && decisionsFile(id, form, rows()),
    csv: summaryCsv({ ...survey, rows }),
    html: summaryHtml(about, { ...survey, rows }),
  };
}

/** Gives a function for each reader to call once. An item is taken from the source when all of them have asked for it. */
function shared<Item>(source: AsyncIterable<Item> | Iterable<Item>, readers: number): () => AsyncGenerator<Item> {
  const items = (async function* () {
    yield* source;
  })();
  const asking: ((next: Promise<IteratorResult<Item>>) => void)[] = [];

  function answerIfAllAsk(): void {
    if (readers === 0 || asking.length < readers) return;
    const next = items.next();
    for (const answer of asking.splice(0)) answer(next);
  }
  const ask = () =>
    new Promise<IteratorResult<Item>>((answer) => {
      asking.push(answer);
      answerIfAllAsk();
    });

  return async function* () {
    try {
      for (let next = await ask(); !next.done; next = await ask()) yield next.value;
    } finally {
      readers--;
      answerIfAllAsk();
    }
  };
}
