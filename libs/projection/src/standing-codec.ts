import { type Circumstances, type Policy, present, type Standing } from '@whocould/domain';

interface StandingBody {
  policy: string;
  circumstances: Circumstances;
  verdicts: string;
}

/** The verdicts are stored too, so that a feed item means for ever what it meant when written. */
export function encodeStanding({ policy, circumstances, verdicts }: Standing): string {
  const body: StandingBody = { policy: policy.id, circumstances, verdicts };
  return JSON.stringify(body);
}

export function decodeStanding(text: string, policies: readonly Policy[]): Standing {
  const { policy: id, circumstances, verdicts } = JSON.parse(text) as StandingBody;
  const policy = policies.find((each) => each.id === id);
  return { policy: present(policy, `the policy ${id}`), circumstances, verdicts };
}
