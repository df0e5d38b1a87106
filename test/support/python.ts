import { installFromPyPi } from './tools.js';

/** The path of a Python with highspy, pandas, pyarrow, DuckDB and openpyxl: `PEERS_PYTHON`, or one that is installed once. */
export const peersPython = (): string => process.env.PEERS_PYTHON ?? installFromPyPi('peers', 'python');
