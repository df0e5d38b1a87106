import { installFromPyPi } from './tools.js';

/** The path of a Python with highspy, pandas, pyarrow, DuckDB, openpyxl, PuLP, boto3 and the AWS CLI: `PEERS_PYTHON`, or one that is installed once. */
export const peersPython = (): string => process.env.PEERS_PYTHON ?? installFromPyPi('peers', 'python');
