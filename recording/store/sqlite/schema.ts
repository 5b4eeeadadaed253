/** "SEAM", in the file's header. */
export const APPLICATION_ID = 0x5345414d;

/**
 * The Nth takes a file from format N - 1 to N, which is its user_version. One that was released never changes.
 * Times are milliseconds since 1970. `tx` is the value of `clock` when a row was last written.
 */
export const MIGRATIONS = [
  `CREATE TABLE clock (tx INTEGER NOT NULL);
   INSERT INTO clock VALUES (0);
   CREATE TABLE recordings (
     id TEXT PRIMARY KEY, app TEXT NOT NULL, environment TEXT NOT NULL, started_at REAL NOT NULL, tx INTEGER NOT NULL,
     summary TEXT NOT NULL, notes TEXT);
   CREATE INDEX recordings_tx ON recordings (tx);
   CREATE INDEX recordings_started_at ON recordings (started_at);
   CREATE TABLE bodies (key TEXT PRIMARY KEY, record BLOB NOT NULL);
   CREATE TABLE sources (key TEXT PRIMARY KEY, used_at REAL NOT NULL, record BLOB NOT NULL);
   CREATE TABLE deleted (id TEXT PRIMARY KEY, tx INTEGER NOT NULL, deleted_at REAL NOT NULL) WITHOUT ROWID;
   CREATE INDEX deleted_tx ON deleted (tx);
   CREATE TABLE agents (
     id TEXT PRIMARY KEY, app TEXT NOT NULL, environment TEXT NOT NULL, host TEXT NOT NULL,
     queued_at REAL NOT NULL, seen_at REAL NOT NULL, status TEXT NOT NULL);
   CREATE TABLE rules (
     app TEXT, environment TEXT, rules TEXT NOT NULL, max_hosts INTEGER, published_at REAL NOT NULL,
     PRIMARY KEY (app, environment));
   CREATE TABLE retention (app TEXT PRIMARY KEY, ms INTEGER NOT NULL);`,
];
