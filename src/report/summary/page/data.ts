import type { DetailsData, RowDetails } from '../details-data.js';
import type { TableData } from '../table-data.js';

type Lists = TableData & DetailsData;

export type PageData = Lists & { readonly detailsByRow: ReadonlyMap<number, RowDetails> };

/** Joins the page's blocks of data, and takes them out of the document to free their text. */
export function readData(): PageData {
  const lists: Record<string, unknown[]> = {};
  for (const element of document.querySelectorAll('script.data')) {
    const block: Lists = JSON.parse(element.textContent ?? '');
    const shifted = { ...block, message: block.message.map((index) => index + (lists.messages?.length ?? 0)) };
    for (const [name, items] of Object.entries(shifted)) {
      lists[name] ??= [];
      for (const item of items) lists[name].push(item);
    }
    element.remove();
  }
  const all = lists as unknown as Lists;
  return { ...all, detailsByRow: new Map(all.details.map((details) => [details.row, details])) };
}
