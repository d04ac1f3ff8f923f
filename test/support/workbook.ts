import writeExcelFile from 'write-excel-file/node';

/** An xlsx file with a sheet for each table. */
export function workbook(...tables) {
  const cellOf = (text) =>
    /^\d{4}-/.test(text)
      ? { value: new Date(text), type: Date, format: 'dd/mm/yyyy' }
      : { value: text };
  return writeExcelFile(
    tables.map((table, n) => ({
      sheet: `Sheet${n + 1}`,
      data: table.map((row) => row.map(cellOf)),
    })),
  ).toBuffer();
}
