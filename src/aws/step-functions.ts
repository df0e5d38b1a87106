import { SendTaskFailureCommand, SendTaskSuccessCommand, SFNClient } from '@aws-sdk/client-sfn';
import { sdkConfig } from './clients.js';

type TaskAnswer = { readonly output: string } | { readonly error: string; readonly cause: string };

/** Ends the state that waits with this token. */
export type AnswerTask = (taskToken: string, answer: TaskAnswer) => Promise<unknown>;

export function taskAnswerer(): AnswerTask {
  const client = new SFNClient(sdkConfig());
  return (taskToken, answer) =>
    'error' in answer
      ? client.send(new SendTaskFailureCommand({ taskToken, ...answer }))
      : client.send(new SendTaskSuccessCommand({ taskToken, ...answer }));
}
