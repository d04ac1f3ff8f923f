import {
  type Change,
  idFault,
  type Issue,
  type Json,
  NotUnderstood,
  openEnvelope,
  type QlikEvent,
  quoted,
  timestampFault,
  translate,
} from '@whocould/domain';
import { identityOfStored } from '@whocould/storage';
import type { Judgement } from '../judges';
import type { Parsed } from '../reading/read-json';
import { type Arrival, type EventValidator, issuesOfTime } from '../validation/event-validator';

/**
 * Qlik's events are judged by what they translate to. Nobody can mend one at its source, so one
 * that cannot be understood is set aside, and does not fail the others.
 */
export function qlikJudge(
  validator: EventValidator,
  arrival: Arrival,
): (item: Parsed, index: number) => Judgement {
  let qlikTenant: string | undefined;
  return ({ value, text, line }, index) => {
    const event = openEnvelope(value as Json);
    let changes: Change[];
    try {
      changes = translate(event);
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      return {
        setAside: [
          {
            field: 'data',
            message: `of ${quoted(event.type)} is not understood: ${error.message}`,
          },
        ],
      };
    }
    if (changes.length === 0) return { ignored: true };

    // Qlik's id for a tenant need not be the ledger's name for it, but two must never be mixed.
    if ((event.tenant ?? qlikTenant) !== (qlikTenant ??= event.tenant)) {
      return {
        issues: [
          { field: 'tenantid', message: 'names another Qlik tenant than the events before it' },
        ],
      };
    }
    const issues = [
      ...envelopeIssues(event, arrival),
      ...changes.flatMap(({ type, data }) => validator.issuesOfData(type, data)),
    ];
    if (issues.length > 0) return { setAside: issues };
    return { entry: { ...identityOfStored(value), event: text, index, line }, type: event.type };
  };
}

function envelopeIssues({ id, actor, time }: QlikEvent, arrival: Arrival): Issue[] {
  const faults = {
    id: id === undefined ? undefined : idFault(id),
    userid: actor === undefined ? undefined : idFault(actor),
    time:
      time === undefined
        ? 'is missing, and the time of arrival would be a guess'
        : timestampFault(time),
  };
  const issues = Object.entries(faults).flatMap(([field, message]) =>
    message ? [{ field, message }] : [],
  );
  return issues.length > 0 ? issues : issuesOfTime(time ?? '', arrival);
}
