import { once } from 'node:events';
import { createServer } from 'node:http';

/** A loopback server that keeps what it is sent. `answer` may be replaced to play a faulty receiver. */
export async function startReceiver() {
  const receiver = {
    url: '',
    requests: [],
    answer: (response) => response.end(),
    bodies: () => receiver.requests.map(({ text }) => JSON.parse(text)),
    close: () => server.close().closeAllConnections(),
  };
  const server = createServer(async (request, response) => {
    const pieces = await request.toArray().catch(() => undefined);
    if (!pieces) return;
    receiver.requests.push({
      path: request.url,
      headers: request.headers,
      text: Buffer.concat(pieces).toString(),
    });
    receiver.answer(response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  receiver.url = `http://127.0.0.1:${server.address().port}`;
  return receiver;
}
