/**
 * Many rows as one JSON parameter. `columns` gives each column's SQL type once, and `from` is the FROM item that
 * turns the parameter back into rows.
 */
export function rowsParameter<Row>(columns: Record<keyof Row & string, string>): {
  from(parameter: string, alias: string): string;
  value(rows: Row[]): string;
} {
  const list = Object.entries<string>(columns).map(([name, type]) => `${name} ${type}`);
  return {
    from: (parameter, alias) => `json_to_recordset(${parameter}::json) AS ${alias} (${list.join(', ')})`,
    value: (rows) => JSON.stringify(rows),
  };
}
