import { subscribe, unsubscribe } from 'node:diagnostics_channel';

/** The children that this process starts from now on. Only through their handles is anything killed. */
export function watchHandlerProcesses() {
  const children = [];
  const add = ({ process: child }) => children.push(child);
  subscribe('child_process', add);
  const running = () => children.filter((child) => child.connected && !child.killed);
  return {
    pids: () => running().map((child) => child.pid),
    /** False if the process had ended already. */
    async kill(pid) {
      const child = running().find((candidate) => candidate.pid === pid);
      if (!child?.kill('SIGKILL')) return false;
      // An invocation that is sent to it meanwhile raises `error`, which is the pipeline's to handle.
      await new Promise((resolve) => child.once('exit', resolve));
      return true;
    },
    stop: () => unsubscribe('child_process', add),
  };
}
