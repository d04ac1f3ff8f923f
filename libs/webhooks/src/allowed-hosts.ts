import { quote } from '@whocould/domain';

/** Why nothing may be sent to this address, if so. The text quotes only the host, since the path may be a secret. */
export function findAddressError(
  address: string,
  hosts: readonly string[] = [],
): string | undefined {
  const url = URL.parse(address);
  if (!url || !['http:', 'https:'].includes(url.protocol))
    return 'must be an http or https address';
  if (url.username || url.password) return 'must not have a user name or a password';
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  if (hosts.includes(url.hostname) || hosts.includes(`${url.hostname}:${port}`)) return undefined;
  return `has the host ${quote(url.host)}, which is not in WHOCOULD_WEBHOOK_HOSTS`;
}
