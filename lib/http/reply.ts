import { Readable } from 'node:stream';
import { stringify } from 'csv-stringify';

/** What a handler returns when its operation's own status and JSON output are not the whole answer. */
export class Reply {
  constructor(
    readonly status: number,
    readonly body: string | Buffer | Readable = '',
    readonly headers: Record<string, string | string[]> = {},
  ) {}

  /** A Buffer is taken to be JSON text already. */
  static json(status: number, value: unknown, headers: Record<string, string> = {}): Reply {
    const body = Buffer.isBuffer(value) ? value : JSON.stringify(value);
    return new Reply(status, body, { 'content-type': 'application/json', ...headers });
  }

  /** Streams the rows. A cell that a spreadsheet would run as a formula is made text. */
  static csv<Row extends object>(fileName: string, columns: (keyof Row & string)[], rows: AsyncIterable<Row>): Reply {
    const csv = stringify({
      header: true,
      columns,
      bom: true,
      escape_formulas: true,
      cast: { date: (date) => date.toISOString(), boolean: String },
    });
    return new Reply(200, Readable.from(rows).compose(csv), {
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': `attachment; filename="${fileName}"`,
    });
  }
}
