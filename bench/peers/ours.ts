import { solve } from 'simplex-batch';
import { type Peer, timed } from './peer.js';

/** The built bundle, as users get it. Its time includes the check of its verdict. */
export const peer: Peer = (model) => [() => timed(() => solve(model))];
