/** Thrown by a route to roll its transaction back and answer with an error. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

export function found<Row>(row: Row | undefined, what: string): Row {
  if (!row) throw new Refusal(404, `No such ${what}.`);
  return row;
}
