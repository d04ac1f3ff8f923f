import { validateDto } from '@whocould/validation';
import { CreateKeyDto } from './create-key.dto';

const KEY = { name: 'auditor', scopes: ['read'], tenants: ['acme'] };

test.each([KEY, { ...KEY, tenants: null, expiresAt: '2030-01-01T00:00:00Z' }])(
  '%j is accepted',
  async (body) => {
    expect(await validateDto(CreateKeyDto, body)).toEqual(body);
  },
);

test.each([
  [{ ...KEY, tenants: undefined }, 'tenants must list'],
  [{ ...KEY, tenants: 'acme' }, 'tenants must list'],
  [{ ...KEY, scopes: ['root'] }, 'scopes must list'],
  [{ ...KEY, expiresAt: '2030-01-01' }, 'expiresAt must be a time'],
  [{ ...KEY, tenant: 'acme' }, '"tenant" is not a field here'],
  [[KEY], 'body must be an object'],
])('%j is refused', async (body, cause) => {
  await expect(validateDto(CreateKeyDto, body)).rejects.toThrow(cause);
});
