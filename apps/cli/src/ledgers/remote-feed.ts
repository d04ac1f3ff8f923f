import { setTimeout as sleep } from 'node:timers/promises';
import { hasErrorCode } from '@whocould/domain';
import { type Answer, type FeedChange, HEARTBEAT_MS } from '@whocould/queries';
import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { escapeForTerminal } from '../output/terminal';
import { type ApiClient, tenantPath } from './api-client';
import type { QuestionParameters } from './ledger';

const RECONNECT_MS = 1000;
const SILENCE_MS = 6 * HEARTBEAT_MS;

/** Follows a server's stream, and resumes after any break without a gap. */
export async function* followRemotely(
  api: ApiClient,
  tenant: string,
  parameters: QuestionParameters,
  signal: AbortSignal,
): AsyncGenerator<FeedChange[]> {
  const first = await api.json<Answer<'changes'>>(
    tenantPath(tenant, 'changes', { ...parameters, after: parameters.after ?? 'now' }),
  );
  yield first.items;
  for (let after = first.cursor; !signal.aborted;) {
    try {
      for await (const changes of readStream(
        api,
        tenantPath(tenant, 'changes/stream', { ...parameters, after }),
        signal,
      )) {
        yield changes;
        after = changes.at(-1)?.cursor ?? after;
      }
    } catch (error) {
      if (
        !hasErrorCode(error, 'store-unavailable', 'store-busy', 'views-behind', 'too-many-streams')
      )
        throw error;
      if (!(signal.aborted as boolean))
        console.error(escapeForTerminal(`${error.message} Trying again.`));
    }
    await sleep(RECONNECT_MS, undefined, { signal }).catch(() => undefined);
  }
}

async function* readStream(
  api: ApiClient,
  path: string,
  stop: AbortSignal,
): AsyncGenerator<FeedChange[]> {
  const messages: EventSourceMessage[] = [];
  const parser = createParser({ onEvent: (message) => messages.push(message) });
  const decoder = new TextDecoder();
  const silence = new AbortController();
  const watchdog = setTimeout(() => silence.abort(), SILENCE_MS);
  try {
    for await (const bytes of await api.stream(path, {
      signal: AbortSignal.any([stop, silence.signal]),
    })) {
      watchdog.refresh();
      parser.feed(decoder.decode(bytes, { stream: true }));
      const problem = messages.find(({ event }) => event === 'problem');
      yield messages
        .splice(0)
        .flatMap(({ event, data }) => (event ? [] : [JSON.parse(data) as FeedChange]));
      if (problem) throw api.errorOf(JSON.parse(problem.data) as object);
    }
  } finally {
    clearTimeout(watchdog);
  }
}
