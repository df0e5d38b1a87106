import { buildKernels } from '../../scripts/build/kernel.mjs';

/** Compiles a kernel again only if its source has changed, so that tests never run a stale one. */
export default () => buildKernels(true);
