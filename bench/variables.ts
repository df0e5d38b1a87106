import { devNull } from 'node:os';
import { ENVIRONMENT } from '../src/contract/settings.js';

/** What a Lambda bundle needs to load, with dummy credentials and none of the user's. */
export const BUNDLE_VARIABLES = {
  ...Object.fromEntries(Object.values(ENVIRONMENT).map((name) => [name, 'bench'])),
  AWS_REGION: 'us-east-1',
  AWS_ACCESS_KEY_ID: 'test',
  AWS_SECRET_ACCESS_KEY: 'test',
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  AWS_EC2_METADATA_DISABLED: 'true',
};
