import { HIGHS_STATUS, highs, highsData } from '../highs.js';
import { type Peer, timed } from './peer.js';

/** Loading the model into HiGHS's memory is left out of its time. */
export const peer: Peer = (model) => {
  const data = highsData(model);
  return (['off', 'on'] as const).map(
    (presolve) => () =>
      highs.withModel(data, (instance) => {
        instance.options.set({ output_flag: false, presolve });
        return timed(() => {
          instance.run();
          const status = HIGHS_STATUS[instance.getModelStatus()] ?? 'failed';
          return { status, objective: status === 'optimal' ? instance.getObjectiveValue() : null };
        });
      }),
  );
};
