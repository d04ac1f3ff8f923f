const MIB = 2 ** 20;

export const LIMITS = {
  /** Of one `POST events`, also after decompression. */
  bodyBytes: 32 * MIB,
  batchEvents: 50_000,
  /** Of a JSON body that is parsed in one piece, where even `{}` takes memory. */
  bodyValues: 1_000_000,
  /** Of one imported file, also after decompression. */
  fileBytes: 16_384 * MIB,
  eventCharacters: MIB,
  /** What an export's entry may add to an event. */
  wrapperCharacters: 1024,
  /** Of one page or saved list of Qlik's, which is parsed in one piece. */
  pageCharacters: 128 * MIB,
  pageValues: 5_000_000,
  /** Of Audits items in a row, which are held to be put in order. */
  auditItems: 500_000,
  auditCharacters: 256 * MIB,
  /** Of a spreadsheet, which is held in memory; also after decompression. */
  sheetBytes: 128 * MIB,
  sheetRows: 2_000_000,
  sheetCells: 20_000_000,
  /** For the thread that reads an xlsx workbook. */
  workbookMebibytes: 1024,
  workbookSeconds: 120,
  /** What one input may send to the quarantine. */
  setAsideEvents: 10_000,
  setAsideCharacters: 64 * MIB,
  nesting: 16,
  scheduledYears: 10,
  listFiles: 100,
  listNameCharacters: 100,
  /** Of one retraction. */
  retractedEvents: 1_000_000,
  /** Reading a file stops after this many bad events. */
  badEventsInFile: 1000,
  issuesPerEvent: 20,
} as const;

export function inMebibytes(bytes: number): string {
  return `${(bytes / MIB).toLocaleString('en')} MiB`;
}
