import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';

// No test, and no process that a test starts, may use the developer's own account or ask the metadata service.
for (const name of Object.keys(process.env)) {
  if (name.startsWith('AWS_') || name.startsWith('CDK_DEFAULT_')) delete process.env[name];
}
Object.assign(process.env, {
  AWS_ACCESS_KEY_ID: 'test',
  AWS_SECRET_ACCESS_KEY: 'test',
  AWS_REGION: 'us-east-1',
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  CDK_DISABLE_CLI_TELEMETRY: 'true',
  // Where `submit` remembers unfinished batches.
  XDG_STATE_HOME: join(tmpdir(), 'simplex-batch-test-state'),
});
