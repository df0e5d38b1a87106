// Starts the search thread when the solver is run from its source. The build puts a bundle of this name in its place.
import { tsImport } from 'tsx/esm/api';

await tsImport('./search-worker.ts', import.meta.url);
