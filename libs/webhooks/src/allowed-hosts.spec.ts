import { readSettings } from '@whocould/config';
import { findAddressError } from './allowed-hosts';

const { webhookHosts } = readSettings(
  { webhookHosts: 'Hooks.Example, siem.example:8443, tls.example:443, [2001:db8::1]' },
  {},
);

test.each([
  'https://hooks.example/a',
  'http://HOOKS.example:81',
  'https://siem.example:8443',
  'https://tls.example',
  'http://[2001:db8:0::1]/',
])('%s is allowed', (url) => expect(findAddressError(url, webhookHosts)).toBeUndefined());

test.each([
  'https://sub.hooks.example/s3cret',
  'https://hooks.example.other.example/s3cret',
  'https://hooks.example@other.example/s3cret',
  'https://other.example/s3cret#@hooks.example',
  'https://a:s3cret@hooks.example',
  'https://siem.example/s3cret',
  'http://tls.example/s3cret',
  'ftp://hooks.example/s3cret',
  's3cret',
])('%s is refused, without quoting its secret', (url) => {
  expect(findAddressError(url, webhookHosts)).toMatch(/^(?!.*s3cret)./);
});

test('by default no host is allowed, and the setting takes neither patterns nor addresses', () => {
  expect(findAddressError('https://hooks.example', undefined)).toContain('not in');
  for (const text of ['*', '*.example', 'https://hooks.example', 'a,,b'])
    expect(() => readSettings({ webhookHosts: text }, {})).toThrow('must list hosts');
});
