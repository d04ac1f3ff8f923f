import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { formatTime, isJson, LedgerError } from '@whocould/domain';
import { EventCatalog, type EventParser } from '@whocould/events';
import { Ingestor, LIMITS, readJson, type Received, Tally } from '@whocould/ingest';
import {
  parseBySpec,
  type RawParameters,
  Reader,
  SIMULATE,
  simulate,
  type Simulation,
} from '@whocould/queries';
import { Store } from '@whocould/storage';

/** Shows what events would change, and stores nothing. */
@Injectable()
export class Simulator {
  constructor(
    private readonly ingestor: Ingestor,
    private readonly reader: Reader,
    private readonly store: Store,
    private readonly catalog: EventCatalog,
  ) {}

  async run(tenant: string, raw: RawParameters, body: Uint8Array): Promise<Simulation> {
    const query = parseBySpec(
      tenant,
      `simulate ${hash('sha256', body)}`,
      SIMULATE,
      raw,
      this.store.clock(),
    );
    const [received, tally]: [Received[][], Tally] = [[], new Tally()];
    for await (const items of readJson([body], LIMITS.bodyBytes))
      received.push(
        items.map((item) => completed(item, formatTime(query.at), this.catalog.parser)),
      );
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
        this.store.log,
        this.catalog,
      ),
    );
  }
}

/** An event that is never stored needs only its type and its data. */
function completed(item: Received, time: string, parser: EventParser): Received {
  const given = 'value' in item && !parser.translatorOf(item.value) ? item.value : undefined;
  if (!isJson(given) || !('type' in given)) return item;
  const value = { specversion: '1.0', id: 'what-if', source: 'simulation', time, ...given };
  return { line: item.line, text: JSON.stringify(value), value };
}
