import { hash } from 'node:crypto';
import {
  canonicalJson,
  formatTime,
  isJsonObject,
  LedgerError,
  messageOf,
  type Policy,
  type ValidTime,
  normalizeKeySpelling,
  unreadableInputError,
} from '@whocould/domain';
import type { CloudEvent } from '@whocould/events';
import { parse } from 'yaml';
import { LIMITS } from './limits';
import { type ByteSource, limitBytes, gunzipIfNeeded } from './input/bytes';
import { decodeText, TextDecodeError } from './input/decode';

/** The start time of a policy that is adopted before the tenant has any data. */
export const BEFORE_ALL_DATA: ValidTime = 0;

/**
 * Returns the `data` of a `policy.adopted` event. The file holds a policy, `{policy}` or `{edition}`.
 * `policy show` prints the second form.
 */
export async function readPolicyFile(file: ByteSource): Promise<object> {
  let text = '';
  let value: unknown;
  try {
    for await (const piece of decodeText(
      limitBytes(gunzipIfNeeded(file), 4 * LIMITS.eventCharacters),
    ))
      text += piece;
    // YAML includes JSON, and refuses a key that is given twice.
    value = parse(text, { logLevel: 'error', merge: true });
  } catch (error) {
    if (error instanceof LedgerError) throw error;
    const [cause = ''] = messageOf(error).split('\n');
    throw unreadableInputError(
      error instanceof TextDecodeError
        ? cause
        : `This is neither JSON nor YAML: ${cause.replace(/:$/, '.')}`,
    );
  }
  if (!isJsonObject(value))
    throw unreadableInputError('A policy is one object, with name, spaceTypes, actions and rules.');
  if ('spaceTypes' in value) return { policy: value };
  if (isJsonObject(value.policy)) return { policy: value.policy };
  return 'edition' in value ? value : { policy: value };
}

export function buildAdoptionEvent(data: object, time: ValidTime, head: number): CloudEvent {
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
  return canonicalJson(normalizeKeySpelling(data.policy)) === canonicalJson(definition);
}
