import {
  BOOLEAN,
  type FieldRule,
  ID,
  listOf,
  oneOf,
  Optional,
  Required,
  TEXT,
} from '@whocould/validation';

export const ID_CHOICES = ['keep', 'replace'] as const;
const MAX_FURTHER_TEXTS = 100;

const FILLED_TEXT: FieldRule = {
  ...TEXT,
  findError: (value) =>
    TEXT.findError(value) ?? ((value as string).trim() === '' ? 'must not be empty' : undefined),
};

export class EraseDto {
  /** The exact id, since a guess at a name could not be taken back. */
  @Required(ID) user!: string;
  @Required(FILLED_TEXT) reason!: string;
  @Optional(BOOLEAN) dryRun?: boolean;
  /** By default, an id is replaced unless it is plainly made by a machine. */
  @Optional(oneOf(...ID_CHOICES)) id?: (typeof ID_CHOICES)[number];
  /** Further text of the person's that the ledger cannot know for theirs, such as a nickname. */
  @Optional(listOf(FILLED_TEXT, { most: MAX_FURTHER_TEXTS })) also?: string[];
}
