import { hash } from 'node:crypto';
import {
  canonicalJson,
  formatTime,
  isJson,
  LedgerError,
  messageOf,
  type Policy,
  type ValidTime,
  withRespelledKeys,
} from '@whocould/domain';
import type { CloudEvent } from '@whocould/events';
import { parse } from 'yaml';
import { LIMITS } from './limits';
import { type Bytes, limited, unzipped } from './reading/bytes';
import { decoded, UndecodableText } from './reading/decode';

/** The start of a policy that is adopted before there is anything for it to judge. */
export const BEFORE_ALL_DATA: ValidTime = 0;

/** The `data` of the adoption. The file holds a policy, or `{policy}` as `policy show` prints it, or `{edition}`. */
export async function readPolicyFile(file: Bytes): Promise<object> {
  let text = '';
  let value: unknown;
  try {
    for await (const piece of decoded(limited(unzipped(file), 4 * LIMITS.eventCharacters)))
      text += piece;
    // YAML includes JSON, and refuses a key that is given twice.
    value = parse(text, { logLevel: 'error', merge: true });
  } catch (error) {
    if (error instanceof LedgerError) throw error;
    const [cause = ''] = messageOf(error).split('\n');
    throw new LedgerError(
      'unreadable-input',
      error instanceof UndecodableText
        ? cause
        : `This is neither JSON nor YAML: ${cause.replace(/:$/, '.')}`,
    );
  }
  if (!isJson(value))
    throw new LedgerError(
      'unreadable-input',
      'A policy is one object, with name, spaceTypes, actions and rules.',
    );
  if ('spaceTypes' in value) return { policy: value };
  if (isJson(value.policy)) return { policy: value.policy };
  return 'edition' in value ? value : { policy: value };
}

export function adoptionOf(data: object, time: ValidTime, head: number): CloudEvent {
  const id = `${head + 1}-${hash('sha256', JSON.stringify(data), 'base64url').slice(0, 12)}`;
  return {
    specversion: '1.0',
    id,
    source: 'whocould/policy',
    type: 'policy.adopted',
    time: formatTime(time),
    data,
  };
}

export function isSamePolicy(
  data: { policy?: object; edition?: string },
  { definition }: Policy,
): boolean {
  if (!data.policy) return data.edition === definition.name;
  return canonicalJson(withRespelledKeys(data.policy)) === canonicalJson(definition);
}
