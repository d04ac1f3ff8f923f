import type { LedgerEvent, EventParser } from '@whocould/events';
import { distinct, REPLACEMENT_WINDOW_MS } from '@whocould/domain';
import { type Pack, PACK_FORMATS, type PackFormat } from './pack';

interface RuleCorrection {
  /** The first format whose packs were made with it. */
  readonly since: PackFormat;
  readonly affects: (event: LedgerEvent, pack: Pack, all: readonly LedgerEvent[]) => boolean;
  readonly description: string;
}

/** The rules that releases have corrected. An older pack may legitimately have a different answer. */
const RULE_CORRECTIONS: readonly RuleCorrection[] = [
  {
    since: 'whocould-pack/2',
    affects: ({ changes }) => changes.some(({ type }) => type === 'subject.reassigned'),
    description:
      'when subjects are joined, no licence is lost to an earlier event about another of them',
  },
  {
    since: 'whocould-pack/2',
    affects: ({ changes: [change], time }, { beginning, question }) =>
      change?.type === 'policy.adopted' &&
      time <= beginning.start &&
      change.data.policy?.actions.every(
        ({ name }) => name !== (question.parameters.action ?? name),
      ) === true,
    description: "Qlik's rules no longer answer for a tenant that has only ever had its own",
  },
  {
    since: 'whocould-pack/2',
    affects: ({ changes: [change] }, { question: { parameters } }) =>
      parameters.resource !== undefined &&
      change?.type === 'policy.adopted' &&
      change.data.policy?.actions.every(({ name }) => name !== parameters.action) === true,
    description:
      'a share is unknown, and no longer denied, under a policy that lacks the space type and the action',
  },
  {
    since: 'whocould-pack/2',
    affects: (event, _pack, all) =>
      event.changes[0]?.assignment?.isDeletion === true &&
      all.some((other) => isReplacedBy(event, other)),
    description: 'the deletion of an assignment no longer ends the one that has just replaced it',
  },
];

function isReplacedBy(deletion: LedgerEvent, set: LedgerEvent): boolean {
  const next = set.changes[0]?.assignment;
  return (
    next?.isDeletion === false &&
    next.id !== deletion.changes[0]?.assignment?.id &&
    Math.abs(deletion.time - set.time) < REPLACEMENT_WINDOW_MS
  );
}

/** The corrections since a pack was made that could change its answer. `stored` are its events as received. */
export function findRelevantCorrections(
  pack: Pack,
  stored: readonly unknown[],
  parser: EventParser,
): string[] {
  const isLater = (format: PackFormat): boolean =>
    PACK_FORMATS.indexOf(format) > PACK_FORMATS.indexOf(pack.format);
  const events = stored.map((event) => parser.parse(event));
  const ofRules = RULE_CORRECTIONS.filter(
    ({ since, affects }) => isLater(since) && events.some((event) => affects(event, pack, events)),
  ).map(({ description }) => description);
  const ofTranslations = isLater('whocould-pack/2')
    ? stored.flatMap((event) => parser.correctionsOf(event))
    : [];
  return distinct([...ofRules, ...ofTranslations]);
}
