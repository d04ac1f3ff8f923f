import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { atTheEnd } from './scratch';

/** Stands between the ledger and a service, so that a test can cut that one link. */
export async function startProxy(targetPort, targetHost = '127.0.0.1') {
  const sockets = new Set();
  const proxy = {
    port: 0,
    isDown: false,
    dropConnections() {
      for (const socket of sockets) socket.destroy();
    },
    goDown() {
      proxy.isDown = true;
      proxy.dropConnections();
    },
  };
  const server = createServer({ noDelay: true }, (client) => {
    if (proxy.isDown) return client.destroy();
    const target = connect({ port: targetPort, host: targetHost, noDelay: true });
    for (const [from, to] of [
      [client, target],
      [target, client],
    ]) {
      sockets.add(from);
      from
        .on('error', () => undefined)
        .on('close', () => (sockets.delete(from), to.destroy()))
        .pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.port = server.address().port;
  atTheEnd(() => (proxy.goDown(), server.close()));
  return proxy;
}
