import { createPrivateKey, generateKeyPairSync, type KeyObject, randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Settings } from '@whocould/config';
import { LedgerError, messageOf } from '@whocould/domain';

export function signingKeyPath({ signingKeyFile, data }: Settings): string {
  return signingKeyFile ?? join(data, 'signing-key.pem');
}

/** Makes the key if the file is not there. It is never put in a database. */
export function openSigningKey(path: string, { mayCreate = true } = {}): KeyObject {
  try {
    if (!existsSync(path) && !mayCreate)
      throw new Error("it is not there. Name the ledger's key with --signing-key-file");
    if (!existsSync(path)) createKeyFile(path);
    const key = createPrivateKey(readFileSync(path));
    if (key.asymmetricKeyType === 'ed25519') return key;
    throw new Error('it is not an Ed25519 key');
  } catch (error) {
    throw new LedgerError(
      'invalid-settings',
      `Cannot use the signing key ${path}: ${messageOf(error)}.`,
    );
  }
}

/** Hard-links a finished temporary file, so the key appears atomically and only one process creates it. */
function createKeyFile(path: string): void {
  const tempPath = `${path}.${randomUUID()}`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(
    tempPath,
    generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }),
    { mode: 0o600, flush: true },
  );
  try {
    linkSync(tempPath, path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  } finally {
    rmSync(tempPath);
  }
}
