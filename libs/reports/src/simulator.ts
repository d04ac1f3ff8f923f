import { hash } from 'node:crypto';
import { formatTime, isJson, isQlikEvent, LedgerError } from '@whocould/domain';
import { type Ingestor, LIMITS, readJson, type Received, Tally } from '@whocould/ingest';
import {
  parseBySpec,
  type RawParameters,
  type Reader,
  SIMULATE,
  simulate,
  type Simulation,
} from '@whocould/queries';

/** Shows what events would change, and stores nothing. */
export class Simulator {
  constructor(
    private readonly ingestor: Ingestor,
    private readonly reader: Reader,
    private readonly clock: () => number,
  ) {}

  async run(tenant: string, raw: RawParameters, body: Uint8Array): Promise<Simulation> {
    const query = parseBySpec(
      tenant,
      `simulate ${hash('sha256', body)}`,
      SIMULATE,
      raw,
      this.clock(),
    );
    const [received, tally]: [Received[][], Tally] = [[], new Tally()];
    for await (const items of readJson([body], LIMITS.bodyBytes))
      received.push(items.map((item) => completed(item, formatTime(query.at))));
    const entries = (await this.ingestor.validate(tenant, received, tally)).flat();
    const [unclear] = tally.setAside;
    if (unclear)
      throw new LedgerError(
        'invalid-events',
        'An event cannot be understood, so nothing was simulated.',
        unclear.error.details,
      );
    return this.reader.read(tenant, query.knowledge, (reading) =>
      simulate(
        reading,
        query,
        entries.map(({ event }) => event),
        this.ingestor.store.log,
      ),
    );
  }
}

/** An event that is never stored needs only its type and its data. */
function completed(item: Received, time: string): Received {
  const given = 'value' in item && !isQlikEvent(item.value) ? item.value : undefined;
  if (!isJson(given) || !('type' in given)) return item;
  const value = { specversion: '1.0', id: 'what-if', source: 'simulation', time, ...given };
  return { line: item.line, text: JSON.stringify(value), value };
}
