import { createPublicKey } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { unescape } from 'node:querystring';
import {
  canonicalJson,
  formatCount,
  distinct,
  isJsonObject,
  LedgerError,
  unreadableInputError,
} from '@whocould/domain';
import {
  parseNote,
  openSigningKey,
  originOf,
  PublicKey,
  signingKeyPath,
  verifyExport,
  verifyLedger,
  verifyPack,
} from '@whocould/evidence';
import { LIMITS, readJson } from '@whocould/ingest';
import { loadEventCatalog, openStore } from '@whocould/ledger';
import { isPackage, verifyPackage } from '@whocould/reviews';
import { type Flags, settingsFromFlags } from './commands/options';
import {
  withErrorPrefix,
  parseJsonFile,
  readJsonFile,
  readText,
  readWholeFile,
  unwrapValues,
} from './files';
import { describeErasures } from './output/erasure-layout';
import { printJson } from './output/print';
import { describeVerifiedPackage } from './output/review-layouts';
import { writeLines } from './output/terminal';
import { showMigration } from './output/upgrade-progress';

export async function runVerify(
  file: string | undefined,
  keyTexts: readonly string[],
  flags: Flags,
): Promise<void> {
  const keys: PublicKey[] = [];
  for (const text of keyTexts)
    keys.push(PublicKey.parse(existsSync(text) ? await readText(text) : text));
  const saved =
    flags.checkpoint === undefined ? undefined : await readCheckpointNote(flags.checkpoint);
  if (file === undefined) return verifyStore(keys, saved, flags);
  if (keys.length === 0) {
    throw new LedgerError(
      'invalid-request',
      "Give the ledger's public key with --key. Get it from its keeper, apart from the file.",
    );
  }
  if (saved === undefined) {
    const bytes = await readWholeFile(file);
    if (isPackage(bytes)) return writeLines(describeVerifiedPackage(verifyPackage(bytes, keys)));
    return verifyPackFile(parseJsonFile(file, bytes), keys);
  }
  const { entries, signedTo, erasures } = await withErrorPrefix(file, () =>
    verifyExport(readExportEntries(file), saved, keys),
  );
  await writeLines([
    `The first ${signedTo} of the export's ${entries} entries are exactly those that the checkpoint signed${erasures ? ', apart from those that were redacted' : ''}.`,
    ...describeErasures(erasures, signedTo),
  ]);
}

async function verifyPackFile(pack: unknown, keys: readonly PublicKey[]): Promise<void> {
  const { tenant, question, answer, replayed, entries, redactedBy } = await verifyPack(
    pack,
    keys,
    await loadEventCatalog(),
  );
  await writeLines([
    `The pack is sound: its ${formatCount(entries.length, 'event')} were recorded for ${tenant}, and give this answer to ${question.name} ${JSON.stringify(question.parameters)}.`,
    ...describeErasures(redactedBy),
    'That no other event bears on the answer takes the full export to show.',
    ...(['who', 'where'].includes(question.name)
      ? ['Only the items listed were checked. Others may have been left off the list.']
      : []),
  ]);
  // The summary stored in the pack is not verified, so print the one that was recomputed from its events.
  await ('summary' in replayed ? writeLines(['', ...replayed.summary]) : printJson(replayed));
  const { caveats = [] } = answer as { caveats?: unknown };
  const shown = replayed.caveats.map(({ message }) => message);
  const others = [caveats]
    .flat()
    .flatMap((each) =>
      isJsonObject(each) && typeof each.message === 'string' && !shown.includes(each.message)
        ? each.message
        : [],
    );
  await writeLines(
    others.map((message) => `The pack also says, which its entries cannot show: ${message}`),
  );
}

async function verifyStore(
  keys: PublicKey[],
  saved: string | undefined,
  flags: Flags,
): Promise<void> {
  const settings = settingsFromFlags(flags);
  if (settings.url !== undefined) {
    throw new LedgerError(
      'invalid-settings',
      'This needs the store itself. For a server, verify its export against a checkpoint.',
    );
  }
  const ownKey = signingKeyPath(settings);
  // If the user gave trusted keys, ignore the key in the data folder: whoever altered the data could replace it.
  if (existsSync(ownKey) && (keys.length === 0 || settings.signingKeyFile !== undefined))
    keys.push(new PublicKey(createPublicKey(openSigningKey(ownKey))));
  const catalog = await loadEventCatalog();
  const store = await openStore(settings, { mustExist: true, onMigration: showMigration });
  try {
    const checkpointTenant =
      saved === undefined
        ? undefined
        : unescape(parseNote(saved)?.origin.slice(originOf('').length) ?? '');
    const named = flags.tenant ?? checkpointTenant;
    const all = await store.tenantsInLogOrViews();
    const tenants =
      named === undefined ? distinct([...all, ...(await store.trees.tenantsWithNotes())]) : [named];
    if (tenants.length === 0)
      throw new LedgerError(
        'unknown-tenant',
        'The ledger is empty, so there is nothing to verify.',
      );
    const pending: string[] = [];
    for (const tenant of tenants) {
      const { entries, checkpoints, signedTo, viewsTo, erasures } = await withErrorPrefix(
        tenant,
        () => verifyLedger(store, catalog, tenant, keys, saved),
      );
      await writeLines([
        `${tenant}: ${formatCount(entries, 'event')} match the tree and ${formatCount(checkpoints, 'signed checkpoint')}. The views match the log up to position ${viewsTo}.`,
        ...(saved === undefined ? [] : ['History extends the saved checkpoint.']),
        ...(signedTo < entries
          ? [
              `No signature covers the ${formatCount(entries - signedTo, 'event')} after position ${signedTo} yet.`,
            ]
          : []),
        ...describeErasures(erasures, signedTo),
      ]);
      const unfinished = (await store.erasures?.unfinished(tenant)) ?? 0;
      const { user } = erasures?.find(({ position }) => position === unfinished) ?? {};
      if (user !== undefined) pending.push(`The erasure of ${user} in ${tenant} is not finished.`);
    }
    if (pending.length > 0)
      throw new LedgerError(
        'erasure-unfinished',
        `${pending.join(' ')} Run \`whocould erase\` for that user again.`,
      );
  } finally {
    await store.close();
  }
}

/** Reads a checkpoint from a file that holds either the signed note or JSON that contains it. */
async function readCheckpointNote(path: string): Promise<string> {
  const text = await readText(path);
  const json = text.trimStart().startsWith('{') ? await readJsonFile(path) : undefined;
  const note = isJsonObject(json) ? (json.note ?? json.checkpoint) : text;
  if (typeof note === 'string' && parseNote(note)) return note;
  throw unreadableInputError(`${path} is not a checkpoint, as \`whocould checkpoint\` prints one.`);
}

async function* readExportEntries(path: string): AsyncGenerator<string> {
  for await (const value of unwrapValues(readJson(createReadStream(path), LIMITS.fileBytes)))
    yield canonicalJson(value);
}
