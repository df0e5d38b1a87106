import type { Model } from '../../src/model/model.js';

export interface Answer {
  readonly status: string;
  readonly objective: number | null;
}

/** `seconds` covers the solve alone, where a peer has to be set up afresh for each. */
export type Attempt = () => Answer & { readonly seconds: number };

/** Puts a model into the solver's own form, outside the timing. It gives one attempt for each setting worth trying. */
export type Peer = (model: Model) => readonly Attempt[];

export function timed(run: () => Answer): ReturnType<Attempt> {
  const began = performance.now();
  const { status, objective } = run();
  return { status, objective, seconds: (performance.now() - began) / 1000 };
}
