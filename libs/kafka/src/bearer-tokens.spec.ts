import { mskIamTokens } from './bearer-tokens';

test("Amazon's signer makes a token for the region, from the credentials in the environment", async () => {
  const replaced = jest.replaceProperty(process, 'env', {
    AWS_ACCESS_KEY_ID: 'invented',
    AWS_SECRET_ACCESS_KEY: 'invented',
    AWS_EC2_METADATA_DISABLED: 'true',
  });
  const token = await mskIamTokens('eu-west-1')().finally(() => replaced.restore());
  const { searchParams } = new URL(Buffer.from(token, 'base64url').toString());
  expect(searchParams.get('Action')).toBe('kafka-cluster:Connect');
  expect(searchParams.get('X-Amz-Credential')).toMatch(
    /^invented\/\d+\/eu-west-1\/kafka-cluster\//,
  );
});
