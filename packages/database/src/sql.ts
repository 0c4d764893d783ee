/** A piece of SQL. Values interpolated into it become bindings. */
export class Sql {
  readonly parts: readonly (string | { value: unknown } | { name: string })[];

  constructor(parts: Sql['parts']) {
    this.parts = parts;
  }
}

function append(parts: Sql['parts'][number][], value: unknown): void {
  if (value instanceof Sql) for (const part of value.parts) parts.push(part);
  else parts.push({ value });
}

export function sql(texts: TemplateStringsArray, ...values: unknown[]): Sql {
  const parts = [texts[0]!];
  values.forEach((value, index) => {
    append(parts, value);
    parts.push(texts[index + 1]!);
  });
  return new Sql(parts);
}

/** One identifier, whatever it contains. knex's own quoting misreads dots, ` as ` and `?`. */
export const ident = (name: string): Sql => new Sql([{ name }]);

/** SQL that the caller vouches for. */
export const trusted = (text: string): Sql => new Sql([text]);

export function join(items: readonly unknown[], separator = ', '): Sql {
  const parts: string[] = [];
  for (const item of items) {
    if (parts.length) parts.push(separator);
    append(parts, item);
  }
  return new Sql(parts);
}

export const columnOf = (alias: string, name: string): Sql => sql`${trusted(alias)}.${ident(name)}`;

export const limit = (count: number): Sql => trusted(`limit ${Math.trunc(count)}`);
export const COUNT = trusted('count(*)');
export const ALWAYS = trusted('1 = 1');

/** The two halves of `select <columns> <rest>`. */
export type Selection = [columns: Sql[], rest: Sql];
