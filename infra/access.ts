import { RemovalPolicies, Stack } from 'aws-cdk-lib';
import { Grant, type IGrantable, ManagedPolicy, type PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { CANCEL_NAME, MANIFEST_NAME, manifestKey } from '../src/contract/batch-layout.js';
import { acknowledgeNagRule, allow, folderAccess, keyUse, listing, sendTo } from './permissions.js';
import type { Storage } from './storage.js';

/** Policies to attach to the people and programs that use the pipeline. */
export class Access extends Construct {
  readonly submitterPolicy: ManagedPolicy;
  readonly readerPolicy: ManagedPolicy;
  private readonly statements: Readonly<Record<'read' | 'submit', PolicyStatement[]>>;

  /** The command line may look up the outputs of the stacks in `stackNames`. */
  constructor(scope: Construct, id: string, storage: Storage, stackNames: readonly string[]) {
    super(scope, id);
    const { input } = storage;
    const stackArns = stackNames.map((name) =>
      Stack.of(this).formatArn({ service: 'cloudformation', resource: 'stack', resourceName: `${name}/*` }),
    );
    const reading = [
      allow(['cloudformation:DescribeStacks'], ...stackArns),
      ...folderAccess({ bucket: storage.resultsBucket }),
    ];
    // A manifest may also lie in the prefix itself.
    const ownFiles = [manifestKey('*'), `*/${CANCEL_NAME}`, ...(input.prefix ? [MANIFEST_NAME] : [])];
    this.statements = {
      // `status` and `fetch` need to know what a batch holds and whether it is cancelled, but not the models themselves.
      read: [
        ...reading,
        listing(input),
        allow(['s3:GetObject'], ...ownFiles.map((keys) => input.bucket.arnForObjects(input.prefix + keys))),
        ...keyUse(input.key, 'read', 's3'),
      ],
      submit: [
        ...reading,
        ...folderAccess(input, 's3:PutObject', 's3:AbortMultipartUpload'),
        ...sendTo(storage.jobQueue),
      ],
    };

    this.readerPolicy = new ManagedPolicy(this, 'Reader', {
      description: 'simplex-batch: list and read reports',
      statements: this.statements.read,
    });
    this.submitterPolicy = new ManagedPolicy(this, 'Submitter', {
      description: 'simplex-batch: upload models, read reports, run failed jobs again',
      statements: this.statements.submit,
    });
    acknowledgeNagRule(
      this,
      'IAM5',
      "The wildcards stand for any key of a named bucket, and for the id in a named stack's ARN.",
    );
    // The policies stay or go along with the buckets. IAM refuses to delete one that is still attached.
    RemovalPolicies.of(this).apply(storage.removalPolicy);
  }

  /** Gives the statements of one of the two policies to the grantee's own policy. */
  grant(use: 'read' | 'submit', grantee: IGrantable): Grant {
    return this.statements[use]
      .map(({ actions, resources, conditions }) =>
        Grant.addToPrincipal({ grantee, actions, resourceArns: resources, conditions }),
      )
      .reduce((all, one) => all.combine(one));
  }
}
