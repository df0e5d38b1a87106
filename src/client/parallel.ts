// How many of a batch's inputs the client works on at once.
import pMap from 'p-map';
import { isPackKey } from '../pack/names.js';

/** An upload may have two parts in flight, and twice this number stays within the SDK's 50 sockets. */
export const PARALLEL_REQUESTS = { concurrency: 16 };
/** Few, because a pack is built in memory, and its reports are read a thousand at a time. */
export const PARALLEL_PACKS = { concurrency: 2 };

export async function modelsThenPacks<Input extends { readonly key: string }>(
  inputs: Iterable<Input>,
  work: (input: Input) => Promise<void>,
  packsAtOnce = PARALLEL_PACKS,
): Promise<void> {
  const [models, packs]: Input[][] = [[], []];
  for (const input of inputs) (isPackKey(input.key) ? packs : models).push(input);
  await pMap(models, work, PARALLEL_REQUESTS);
  await pMap(packs, work, packsAtOnce);
}
