// A pool of connections that does not hand out one which has lain idle.
//
// Lambda freezes a process between invocations, and a long solve blocks it. Meanwhile the server or a gateway drops the
// pooled connections unnoticed, and a request could spend all three of its tries on dead ones. Node's own idle timer
// does not help, since it cannot fire while the process stands still.
import type { Agent } from 'node:http';
import type { Duplex } from 'node:stream';

/** Below the time for which servers keep an idle connection, and far above the gaps in a busy function. */
const MAX_IDLE_MS = 4000;

/** Node gives each request its connection in this method of an agent, which its type declarations leave out. */
interface RequestQueue {
  addRequest(...request: unknown[]): void;
}

export function connectionPool(HttpOrHttpsAgent: typeof Agent): Agent {
  // These two settings are the AWS SDK's own.
  const agent = new HttpOrHttpsAgent({ keepAlive: true, maxSockets: 50 }) as Agent & RequestQueue;
  const idleSince = new WeakMap<Duplex, number>();
  agent.on('free', (socket: Duplex) => idleSince.set(socket, Date.now()));

  const addRequest = agent.addRequest.bind(agent);
  agent.addRequest = (...request) => {
    for (const socket of Object.values(agent.freeSockets).flatMap((sockets) => sockets ?? [])) {
      if (Date.now() - (idleSince.get(socket) ?? 0) > MAX_IDLE_MS) socket.destroy();
    }
    addRequest(...request);
  };
  return agent;
}
