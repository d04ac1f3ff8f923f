import { connect } from 'node:net';
import { KEY } from './processes.mjs';

const CONNECTIONS = 32;
const LENGTH = /content-length: (\d+)/i;

/**
 * Requests a second, over connections that each wait for one answer before they ask again. It is
 * written on bare sockets, because a full client on the other core is slower than the servers.
 */
export async function throughput(url, paths, seconds, key = KEY) {
  const { port, hostname } = new URL(url);
  const requests = paths.map((path) =>
    Buffer.from(`GET ${path} HTTP/1.1\r\nhost: bench\r\nauthorization: Bearer ${key}\r\n\r\n`),
  );
  const began = performance.now();
  let next = Math.floor(began);
  let answered = 0;

  const converse = (resolve, reject) => {
    let owed = 0;
    const ask = () => socket.write(requests[next++ % requests.length]);
    const take = (size, buffer) => {
      if (owed === 0) {
        const head = buffer.latin1Slice(0, buffer.indexOf('\r\n\r\n') + 4);
        if (!head.startsWith('HTTP/1.1 200')) return socket.destroy(new Error(head));
        owed = head.length + Number(LENGTH.exec(head)[1]);
      }
      if ((owed -= size) > 0) return;
      answered++;
      if (performance.now() - began < 1000 * seconds) ask();
      else socket.end();
    };
    const onread = { buffer: Buffer.alloc(2 ** 18), callback: (...read) => void take(...read) };
    const socket = connect({ port, host: hostname, noDelay: true, onread }, ask);
    socket.on('error', reject).on('close', resolve);
  };
  // Were this process to sleep, the server would pay for waking it with each answer.
  let spin;
  const stayAwake = () => (spin = setImmediate(stayAwake));
  stayAwake();
  const conversations = Array.from({ length: CONNECTIONS }, () => new Promise(converse));
  await Promise.all(conversations).finally(() => clearImmediate(spin));
  return answered / ((performance.now() - began) / 1000);
}
