import { hash } from 'node:crypto';
import {
  canonicalJson,
  identityKey,
  LedgerError,
  messageOf,
  quote,
  REVIEWS_SOURCE,
  unreadableInputError,
} from '@whocould/domain';
import type { CloudEvent } from '@whocould/events';
import {
  type Pack,
  type PublicKey,
  tamperedError,
  EntryVerifier,
  verifyNote,
} from '@whocould/evidence';
import type { ErasureSummary } from '@whocould/storage';
import { unzipSync } from 'fflate';
import { Review, sumTotals } from '../log/review';
import { parseReviewEntry } from '../log/review-entries';
import { identityOf } from '../log/review-log.service';
import { FILES, type Manifest, PACKAGE_FORMAT, signedTextOf } from './manifest';

const MAX_UNPACKED_BYTES = 1024 * 2 ** 20;

export interface VerifiedPackage {
  readonly manifest: Manifest;
  /** Built again from the proven entries. */
  readonly review: Review;
  readonly redactedBy: readonly ErasureSummary[];
}

type Files = ReadonlyMap<string, Buffer>;

export function isPackage(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.subarray(0, 4)).toString('latin1') === 'PK\x03\x04';
}

/** Checks a package with nothing but its bytes and a key. */
export function verifyPackage(bytes: Uint8Array, keys: readonly PublicKey[]): VerifiedPackage {
  const files = unpack(bytes);
  const manifest = verifyManifest(files, keys);
  const { review, redactedBy } = replay(fileOf(files, FILES.entries), manifest, keys);
  const totals = sumTotals(review.progress());
  const closed = review.closedBy();
  const stated = [manifest.totals, closed ? { ...closed, items: review.start.items } : totals];
  if (
    totals.items !== review.start.items ||
    stated.some((each) => !isSame(sumTotals([each]), totals))
  )
    throw tamperedError("The package's totals are not those that its entries give.");

  const revoked = [...review.states()].filter(({ decision }) => decision?.decision === 'revoke');
  const followed = Object.values(manifest.removals)
    .flat()
    .sort((a, b) => a - b);
  if (
    !isSame(
      followed,
      revoked.map(({ number }) => number),
    )
  )
    throw tamperedError("The package's removals are not those of the items that were revoked.");
  return { manifest, review, redactedBy };
}

function isSame(a: unknown, b: unknown): boolean {
  return canonicalJson(a) === canonicalJson(b);
}

function unpack(bytes: Uint8Array): Files {
  const names = new Set<string>();
  let size = 0;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    // Another program might open the other of two files with one name.
    if (names.has(name)) throw tamperedError(`The package has ${quote(name)} twice.`);
    names.add(name);
    if ((size += originalSize) <= MAX_UNPACKED_BYTES) return !name.endsWith('/');
    throw new LedgerError('too-large', 'The package unpacks to more than 1,024 MiB.');
  };
  try {
    const files = Object.entries(unzipSync(bytes, { filter }));
    return new Map(
      files.map(([name, { buffer, byteOffset, length }]) => [
        name,
        Buffer.from(buffer, byteOffset, length),
      ]),
    );
  } catch (error) {
    if (error instanceof LedgerError) throw error;
    throw unreadableInputError(`The package is not a whole zip archive: ${messageOf(error)}.`);
  }
}

function fileOf(files: Files, name: string): Buffer {
  const file = files.get(name);
  if (file) return file;
  throw tamperedError(`The package lacks ${name}, so it is not a review's, or not whole.`);
}

/** Nothing is parsed before the signature holds. */
function verifyManifest(files: Files, keys: readonly PublicKey[]): Manifest {
  const bytes = fileOf(files, FILES.manifest);
  const note = fileOf(files, FILES.signature).toString();
  if (!note.startsWith(`${signedTextOf(bytes)}\n`) || !keys.some((key) => key.hasSigned(note))) {
    throw tamperedError(
      `The package's manifest was changed, was signed with a key other than those given, or is not of the format ${PACKAGE_FORMAT}.`,
    );
  }
  const manifest = JSON.parse(bytes.toString()) as Manifest;
  for (const [name, digest] of Object.entries(manifest.files)) {
    if (hash('sha256', fileOf(files, name)) !== digest)
      throw tamperedError(`${name} was changed after the package was signed.`);
  }
  const known = [...Object.keys(manifest.files), FILES.manifest, FILES.signature];
  const added = [...files.keys()].find((name) => !known.includes(name));
  if (added !== undefined)
    throw tamperedError(`${quote(added)} was added after the package was signed.`);
  return manifest;
}

/** The entries' ids count from 1, so none can be missing before the last. */
function replay(
  lines: Buffer,
  manifest: Manifest,
  keys: readonly PublicKey[],
): Omit<VerifiedPackage, 'manifest'> {
  const checkpoint = verifyNote(
    manifest.checkpoint,
    keys,
    "The package's checkpoint",
    manifest.tenant,
  );
  const verifier = new EntryVerifier(checkpoint);
  const entries = new Map<string, ReturnType<typeof parseReviewEntry>>();
  for (let start = 0; start < lines.length;) {
    const end = lines.indexOf('\n', start) + 1 || lines.length;
    const proven = JSON.parse(lines.toString('utf8', start, end)) as Pack['entries'][number];
    const entry = verifier.verify(proven);
    entries.set(identityKey(JSON.parse(entry.event) as CloudEvent), parseReviewEntry(entry));
    start = end;
  }
  const redactedBy = verifier.finish();
  const started = entries.get(identityKey({ source: REVIEWS_SOURCE, id: manifest.review }));
  if (started?.type !== 'review.started')
    throw tamperedError('The package lacks the start of its review.');
  const review = new Review(manifest.review, started.data, started);
  for (let known = 0; known < manifest.entries - 1; known++) {
    const entry = entries.get(identityKey(identityOf(review.id, known)));
    if (!entry) throw tamperedError(`The package lacks entry ${known + 1} of its review.`);
    if (review.closedBy()) throw tamperedError('The review has an entry after its close.');
    review.apply(entry);
  }
  return { review, redactedBy };
}
