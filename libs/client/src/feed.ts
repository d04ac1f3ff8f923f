import { createParser, type EventSourceMessage } from 'eventsource-parser';
import type { Connection, RequestOptions } from './connection';
import { hasCode, type WhocouldError, type WhocouldErrorCode } from './error';
import type { Answer, Change, OperationParameters } from './types';

const RETRY_MS = 1000;
/** Six of the server's heartbeats. */
const SILENCE_MS = 30_000;

const TEMPORARY_FAILURES: WhocouldErrorCode[] = [
  'unreachable',
  'unexpected-answer',
  'store-unavailable',
  'store-busy',
  'views-behind',
  'too-many-streams',
];

export interface FeedPage {
  /** Empty for a heartbeat. */
  readonly items: Change[];
  /** Pass this as `after` to resume once the items have been handled. */
  readonly cursor: string;
}

export interface FollowOptions extends RequestOptions {
  /** The pause before reconnecting. The default is one second. */
  readonly retryMs?: number;
  /** How long a silent connection is trusted. The default is 30 seconds. */
  readonly silenceMs?: number;
  /** Called each time that the stream opens. */
  readonly onOpen?: () => void;
  /** Called before each pause to reconnect. There is no error if the server ended the stream. */
  readonly onBreak?: (error?: WhocouldError) => void;
}

type FeedParameters = OperationParameters<'followChanges'>;

export async function* followFeed(
  connection: Connection,
  path: string,
  parameters: FeedParameters,
  options: FollowOptions,
): AsyncGenerator<FeedPage> {
  const { signal, retryMs = RETRY_MS, onBreak } = options;
  const isStopped = (): boolean => signal?.aborted ?? false;
  let cursor: string;
  try {
    // A first page turns `now` into a cursor, so that even a break before any change leaves no gap.
    const query = { ...parameters, after: parameters.after ?? 'now' };
    const first = await connection.get<Answer<'changes'>>(path, query, options);
    cursor = first.cursor;
    yield { items: first.items, cursor };
  } catch (error) {
    if (isStopped()) return;
    throw error;
  }
  while (!isStopped()) {
    let failure: WhocouldError | undefined;
    try {
      const query = { ...parameters, after: cursor };
      for await (const items of readStream(connection, `${path}/stream`, query, options)) {
        cursor = items.at(-1)?.cursor ?? cursor;
        yield { items, cursor };
      }
    } catch (error) {
      if (isStopped()) return;
      if (!hasCode(error, ...TEMPORARY_FAILURES)) throw error;
      failure = error;
    }
    if (isStopped()) return;
    onBreak?.(failure);
    await pause(retryMs, signal);
  }
}

/** Reads one connection to its end. */
async function* readStream(
  connection: Connection,
  path: string,
  query: FeedParameters,
  { signal: stop, silenceMs = SILENCE_MS, onOpen }: FollowOptions,
): AsyncGenerator<Change[]> {
  const messages: EventSourceMessage[] = [];
  const parser = createParser({ onEvent: (message) => messages.push(message) });
  const decoder = new TextDecoder();
  const silence = new AbortController();
  const signal = stop ? AbortSignal.any([stop, silence.signal]) : silence.signal;
  const giveUp = (): void => silence.abort(connection.unreachable('the stream went silent'));
  let watchdog = setTimeout(giveUp, silenceMs);
  try {
    const stream = await connection.download(path, { query, signal });
    onOpen?.();
    for await (const bytes of stream) {
      // The time that the caller takes over a page is not the server's silence.
      clearTimeout(watchdog);
      parser.feed(decoder.decode(bytes, { stream: true }));
      const received = messages.splice(0);
      yield received.flatMap(({ event, data }) =>
        event ? [] : [connection.parse(data) as Change],
      );
      const problem = received.find(({ event }) => event === 'problem');
      if (problem) throw connection.errorFrom(problem.data);
      watchdog = setTimeout(giveUp, silenceMs);
    }
  } finally {
    clearTimeout(watchdog);
  }
}

/** Ends early if the signal aborts. */
function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : ms);
    signal?.addEventListener('abort', end);
  });
}
