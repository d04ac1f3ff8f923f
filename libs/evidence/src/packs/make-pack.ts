import { Injectable } from '@nestjs/common';
import { chunksOf, counted, LedgerError } from '@whocould/domain';
import { EventCatalog } from '@whocould/events';
import {
  type Answer,
  checkedTexts,
  largestLimitOf,
  MAX_PAGE,
  type Packable,
  packSpec,
  Questions,
  type RawParameters,
  Reader,
} from '@whocould/queries';
import { canonicalEntry, type LogEntry, Store } from '@whocould/storage';
import { Checkpoints, inBase64 } from '../checkpoints';
import { tampered } from '../tampered';
import { groundsOf } from './grounds';
import { type Pack, PACK_FORMAT } from './pack';
import { replayPack } from './replay';

const MAX_ENTRIES = 50_000;
const ENTRIES_PER_READ = 1000;
const KNOWLEDGE = ['atPosition', 'knownAt', 'minPosition'];

@Injectable()
export class Packs {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
    private readonly questions: Questions,
    private readonly checkpoints: Checkpoints,
    private readonly catalog: EventCatalog,
  ) {}

  async make(tenant: string, name: Packable, raw: RawParameters, by: string): Promise<Pack> {
    const given = checkedTexts(packSpec(name), raw);
    const limit = largestLimitOf(name);
    const answer = JSON.parse(
      JSON.stringify(await this.questions.ask(tenant, name, { ...given, limit })),
    ) as Answer<Packable>;
    if ('next' in answer && answer.next !== null) throw tooLarge(counted(MAX_PAGE, 'item'));

    const items: { user?: string; space?: string; from?: string }[] =
      'items' in answer ? answer.items : [];
    const { positions, beginning } = await this.reader.read(
      tenant,
      { atPosition: answer.position },
      async (reading) => {
        const keysOf = async (kind: 'user' | 'space'): Promise<number[]> => [
          ...(
            await reading.findKeys(
              kind,
              [given, ...items].flatMap((each) => each[kind] ?? []),
            )
          ).values(),
        ];
        const subject = {
          users: await keysOf('user'),
          spaces: await keysOf('space'),
          withShares: name === 'who' || given.resource !== undefined,
          withActors: name === 'why',
        };
        const { start, baseline } = reading.beginning;
        return { positions: await groundsOf(reading, subject), beginning: { start, baseline } };
      },
    );
    if (positions.length > MAX_ENTRIES) throw tooLarge(counted(MAX_ENTRIES, 'event'));
    const entries: LogEntry[] = [];
    for (const chunk of chunksOf(positions, ENTRIES_PER_READ))
      entries.push(...(await this.store.log.pick(tenant, chunk)));

    const { size, note } = await this.checkpoints.sign(tenant);
    const asked = Object.fromEntries(
      Object.entries(given).filter(([key]) => !KNOWLEDGE.includes(key)),
    );
    const pack: Pack = {
      format: PACK_FORMAT,
      tenant,
      question: {
        name,
        parameters: 'at' in answer && answer.at ? { ...asked, at: answer.at } : asked,
      },
      answer,
      beginning,
      entries: await this.proved(tenant, entries, size),
      checkpoint: note,
    };
    const { unsupported } = await replayPack(pack, entries, this.catalog);
    if (unsupported.length > 0) {
      throw tampered(
        `The log does not bear out the answer's ${unsupported.join(', ')}, so no pack was made. Run \`whocould verify\`.`,
      );
    }
    await this.store.trail.addRun(tenant, {
      time: this.store.clock(),
      by,
      report: `pack/${name}`,
      position: answer.position,
      parameters: JSON.stringify(given),
    });
    return pack;
  }

  private proved(
    tenant: string,
    entries: readonly LogEntry[],
    size: number,
  ): Promise<Pack['entries']> {
    return this.store.trees.read(tenant, async (tree) => {
      const proved = [];
      for (const entry of entries) {
        proved.push({
          entry: canonicalEntry(entry),
          proof: (await tree.inclusionProof(entry.position, size)).map(inBase64),
        });
      }
      return proved;
    });
  }
}

function tooLarge(limit: string): LedgerError {
  return new LedgerError(
    'too-large',
    `A pack holds at most ${limit}. Ask a narrower question, or hand over an export with its checkpoint.`,
  );
}
