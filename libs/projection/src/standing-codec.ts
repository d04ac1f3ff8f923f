import { type DecisionInput, type Policy, ensureDefined, type Standing } from '@whocould/domain';

interface StandingBody {
  policy: string;
  circumstances: DecisionInput;
  verdicts: string;
}

/** The verdicts are stored too, so that the meaning of a published feed item never changes. */
export function encodeStanding({ policy, circumstances, verdicts }: Standing): string {
  const body: StandingBody = { policy: policy.id, circumstances, verdicts };
  return JSON.stringify(body);
}

export function decodeStanding(text: string, policies: readonly Policy[]): Standing {
  const { policy: id, circumstances, verdicts } = JSON.parse(text) as StandingBody;
  const policy = policies.find((each) => each.id === id);
  return { policy: ensureDefined(policy, `the policy ${id}`), circumstances, verdicts };
}
