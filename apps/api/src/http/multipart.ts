import { Busboy } from '@fastify/busboy';
import { messageOf, unreadableInputError } from '@whocould/domain';
import { LIMITS, type ListFile } from '@whocould/ingest';
import { MAX_TEXT_LENGTH } from '@whocould/validation';
import type { FastifyRequest } from 'fastify';
import { readBody } from './body';

export function isMultipart({ headers }: FastifyRequest): boolean {
  return /^multipart\/form-data\b/i.test(headers['content-type'] ?? '');
}

/**
 * Reads the files of a multipart form, under any field names. Other parts are rejected: skipping one would
 * make its rows look removed from the list.
 */
export async function readMultipartFiles(request: FastifyRequest): Promise<ListFile[]> {
  const body = await readBody(request, LIMITS.sheetBytes);
  const files: ListFile[] = [];
  await new Promise<void>((resolve, reject) => {
    const headers = { 'content-type': request.headers['content-type'] ?? '' };
    new Busboy({ headers, limits: { parts: LIMITS.listFiles } })
      .on('file', (field, content, name: string | undefined) => {
        const chunks: Buffer[] = [];
        content.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
        files.push({ name: (name ?? field).slice(0, MAX_TEXT_LENGTH), read: () => chunks });
      })
      .on('field', () => reject(new Error('one of its parts is not a file')))
      .on('partsLimit', () => reject(new Error(`it has more than ${LIMITS.listFiles} files`)))
      .on('error', reject)
      .on('finish', resolve)
      .end(body);
  }).catch((error: unknown) => {
    throw unreadableInputError(`The form cannot be read: ${messageOf(error)}.`);
  });
  return files;
}
