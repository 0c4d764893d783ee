declare module 'knex/lib/dialects/sqlite3/index.js' {
  import type { Knex } from 'knex';
  const client: typeof Knex.Client;
  export default client;
}

declare module '#sql.js' {
  export { default } from 'sql.js';
}

declare module 'sql.js/dist/sql-wasm-browser.wasm' {
  const base64: string;
  export default base64;
}
