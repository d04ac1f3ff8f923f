import { decodePageToken, encodePageToken, listingIdentity } from './page-token';

const TOKEN = { position: 41, at: -1000, lastKey: [3, 0] };
const listing = (params) =>
  listingIdentity('acme', 'who', { space: 'finance', ...params }, undefined);

test('a token comes back whole, whatever the size of the next page', () => {
  const text = encodePageToken(listing({ limit: '5' }), TOKEN);
  expect(decodePageToken(listing({ limit: '50', after: text }), text)).toEqual(TOKEN);
});

test.each([{ space: 'sales' }, { action: 'app.open' }, { addedByALaterQuestion: 'x' }])(
  'a listing with %j refuses the token',
  (params) => {
    const text = encodePageToken(listing({}), TOKEN);
    expect(() => decodePageToken(listing(params), text)).toThrow(
      'is not the `next` of this listing',
    );
  },
);

test('a damaged token is refused', () => {
  expect(() => decodePageToken(listing({}), `${encodePageToken(listing({}), TOKEN)}1`)).toThrow(
    'is not the `next`',
  );
});
