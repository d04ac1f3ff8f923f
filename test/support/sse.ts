import { once } from 'node:events';
import { get } from 'node:http';
import { createParser } from 'eventsource-parser';
import { eventually, KEY } from './processes';
import { atTheEnd } from './scratch';

/** Resolves once the stream has sent something, and keeps collecting. */
export async function openStream(server, path, headers = {}) {
  const request = get(server.url + path, {
    headers: { authorization: `Bearer ${KEY}`, ...headers },
  });
  const [response] = await once(request, 'response');
  const stream = { response, text: '', changes: [], ids: [], close: () => request.destroy() };
  const parser = createParser({
    onEvent({ id, data }) {
      stream.ids.push(id);
      stream.changes.push(JSON.parse(data));
    },
  });
  response.setEncoding('utf8').on('error', () => undefined);
  response.on('data', (text) => {
    stream.text += text;
    parser.feed(text);
  });
  atTheEnd(stream.close);
  await eventually(() => expect(stream.text).not.toBe(''));
  return stream;
}
