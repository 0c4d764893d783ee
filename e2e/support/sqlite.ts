import initSqlJs from 'sql.js';

export const SQL = await initSqlJs();

/** A SQLite file, as a file input takes it. */
export function database(name, script) {
  const db = new SQL.Database();
  db.run(script);
  return { name, mimeType: 'application/octet-stream', buffer: Buffer.from(db.export()) };
}

export const pick = (page, files) => page.getByLabel('SQLite file').setInputFiles(files);
