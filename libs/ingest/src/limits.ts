const MIB = 2 ** 20;

export const LIMITS = {
  /** Size of one `POST events` body, before and after decompression. */
  bodyBytes: 32 * MIB,
  batchEvents: 50_000,
  /** Values in a JSON body that is parsed in one piece, where even `{}` takes memory. */
  bodyValues: 1_000_000,
  /** Size of one imported file, before and after decompression. */
  fileBytes: 16_384 * MIB,
  eventCharacters: MIB,
  /** Extra length allowed for the fields that an export wraps around an event. */
  wrapperCharacters: 1024,
  /** Size of one Qlik page or saved list, which is parsed in one piece. */
  pageCharacters: 128 * MIB,
  pageValues: 5_000_000,
  /** Consecutive items of Qlik's Audits API, which are buffered to put them in order. */
  auditItems: 500_000,
  auditCharacters: 256 * MIB,
  /** Size of a spreadsheet, which is held in memory, before and after decompression. */
  sheetBytes: 128 * MIB,
  sheetRows: 2_000_000,
  sheetCells: 20_000_000,
  /** Columns of a table, and so spaces or people across a matrix. */
  sheetColumns: 16_384,
  /** Saved mappings of one tenant, and the rules of one mapping. */
  savedMappings: 100,
  mappingRules: 1000,
  /** Events of a dry run whose gains and losses are worked out. */
  previewEvents: 100_000,
  /** For the thread that reads a workbook. */
  workbookMebibytes: 1024,
  workbookSeconds: 120,
  /** What one input may send to the quarantine. */
  setAsideEvents: 10_000,
  setAsideCharacters: 64 * MIB,
  nesting: 16,
  scheduledYears: 10,
  listFiles: 100,
  listNameCharacters: 100,
  /** Events that one retraction may cover. */
  retractedEvents: 1_000_000,
  /** Reading a file stops after this many bad events. */
  badEventsInFile: 1000,
  issuesPerEvent: 20,
} as const;

export function formatMebibytes(bytes: number): string {
  return `${(bytes / MIB).toLocaleString('en')} MiB`;
}
